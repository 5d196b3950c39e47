// What a scan on the worker's page leads to. The cell tells a badge from a serial number, a bin and a lot.

import { postForAnswer } from "./connection.js";
import { toast } from "./dom.js";
import { LANGUAGE_QUERY, say } from "./wording.js";

export class Scans {
  /** `ask` opens a question, as in worker_choices.js. */
  constructor(ask, onChange) {
    this.ask = ask;
    this.onChange = onChange;
    this.bin = null; // The answer to a bin's scan, until its lot has been scanned.
    this.last = Promise.resolve();
  }

  /** Scans go out in turn, since a bin's decides what the next one means. */
  take(code, instruction, kind = "auto") {
    const { station_id = "", board_id = "" } = instruction ?? {};
    this.last = this.last.then(() => {
      const asLot = this.bin && kind === "auto" && { kind: "lot", parts: this.bin.parts };
      return this.send({ code, kind, station_id, board_id, ...asLot });
    });
  }

  forgetBin() {
    this.bin = null;
  }

  async send(scan) {
    const answer = await postForAnswer(`${location.pathname}/scan?${LANGUAGE_QUERY}`, scan, say("tap.lost"));
    this.bin = answer.success && answer.kind === "bin" ? answer : null;
    if (answer.can_replace) this.ask(() => this.confirmReplacing(scan, answer.text));
    else if (!this.bin) toast(answer.text, answer.success ? "good" : "bad");
    this.onChange();
  }

  confirmReplacing(scan, title) {
    const replace = () => {
      this.ask(null);
      this.send({ ...scan, replace_serial: true });
    };
    return { title, choices: [[say("choice.replace_serial", { code: scan.code }), replace]] };
  }
}
