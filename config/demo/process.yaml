# The demo's process: the default one, and the bins that the demo's parts are kept in.
version: 2
bins:
  - {value: 240R, bin: 11}
  - {value: 1k, bin: 12}
  - {value: 2k2, bin: 13}
  - {value: 10k, bin: 14}
  - {value: 47k, bin: 15}
  - {value: 1N4007, bin: 21}
  - {value: 1N4148, bin: 22}
  - {value: 1N5817, bin: 23}
  - {value: red, package: D3.0mm, bin: 24}
  - {value: red, package: D5.0mm, bin: 25}
  - {value: green, bin: 26}
  - {value: 10nF, bin: 31}
  - {value: 100nF, bin: 32}
