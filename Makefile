# make demo [ARGS="--speed 50"]   run a simulated cell over real DDS
# make test [ARGS="test/model"]   run the tests
# make lint                       check style, types and import layers
# make setup                      install all that those need, and run nothing
# make clean                      remove the environment

VENV ?= .venv
BIN := $(VENV)/bin

# A sourced ROS distribution is used as it is. Otherwise ROS comes from wheels: ROS_WHEELS=ros-jazzy takes Jazzy's.
ROS_WHEELS ?= ros
ifneq ($(and $(ROS_DISTRO),$(AMENT_PREFIX_PATH)),)
  ROS := sourced-$(ROS_DISTRO)
  PYTHON ?= $(call first_python,python3 /usr/bin/python3,import rclpy)
  VENV_OPTIONS := --system-site-packages
  RUN_TARGET := .
  DEV_TARGET := .[dev]
else
  ROS := wheels-$(ROS_WHEELS)
  PYTHON ?= $(call first_python,python3 python3.14 python3.13 python3.12 python3.11 python3.10,$(SUITABLE))
  RUN_TARGET := .[$(ROS_WHEELS)]
  DEV_TARGET := .[$(ROS_WHEELS),dev]
endif
SUITABLE := import sys; sys.exit(not (3, 10) <= sys.version_info[:2] <= (3, 14))
first_python = $(or $(shell for name in $(1); do $$name -c '$(2)' 2>/dev/null && echo $$name && break; done),python3)

# Left behind by any other environment that holds the ROS wheels, it would keep ours from finding its libraries.
unexport _ROS_WHEELS_BOOTSTRAP_COMPLETE

# Builds the ROS interfaces and the planner's search. Each is cached, and built again only when its source changes.
COMPILE := $(BIN)/python -m hrc_scheduler.ros.interfaces && \
  $(BIN)/python -c 'from hrc_scheduler.planning import warm_up; warm_up()'

.PHONY: demo test lint setup clean
.NOTPARALLEL:

setup: $(VENV)/.dev-$(ROS)
	@$(COMPILE)

demo: $(VENV)/.run-$(ROS)
	@$(COMPILE)
	$(BIN)/hrc-scheduler demo $(ARGS)

test: setup
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

lint: $(VENV)/.dev-$(ROS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf $(VENV) build dist *.egg-info

$(VENV)/.run-$(ROS): pyproject.toml requirements.txt setup.py | $(VENV)/.for-$(ROS)
	$(BIN)/python -m pip install --quiet --editable '$(RUN_TARGET)'
	@touch $@

$(VENV)/.dev-$(ROS): pyproject.toml requirements.txt setup.py | $(VENV)/.for-$(ROS)
	$(BIN)/python -m pip install --quiet --editable '$(DEV_TARGET)'
	@touch $@ $(VENV)/.run-$(ROS)

$(VENV)/.for-$(ROS):
	@! ls $(VENV)/.for-* >/dev/null 2>&1 || \
	  { echo "$(VENV) was made for another ROS than this one ($(ROS)). Run 'make clean' first."; exit 1; }
	@$(PYTHON) -c '$(SUITABLE)' 2>/dev/null || \
	  { echo "'$(PYTHON)' is not Python 3.10 to 3.14. Install one, and name it: make PYTHON=python3.12"; exit 1; }
	@command -v $(firstword $(CXX)) >/dev/null || \
	  { echo "No C++ compiler to build the ROS interfaces. On Debian or Ubuntu: sudo apt install g++"; exit 1; }
	@test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV_OPTIONS) $(VENV) || \
	  { echo "Python cannot make an environment. On Debian or Ubuntu: sudo apt install python3-venv"; exit 1; }
	@echo "Installing into $(VENV). The first time takes a few minutes."
	@touch $@
