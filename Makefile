PYTHON ?= python3
VENV ?= .venv

BIN := $(abspath $(VENV))/bin
INSTALLED := $(VENV)/.mces-installed
TOOLS := $(VENV)/.mces-tools
PACKAGING := $(VENV)/.mces-packaging
SPARK := $(VENV)/.mces-spark
ON_CLUSTER := MCES_PYTHON="$(BIN)/python" scripts/hadoop/cluster.sh run --nodes 3 "$(BIN)/python"
BUILD_INPUTS := setup.cfg setup.py pyproject.toml $(wildcard mces/kernels/*.cpp mces/kernels/*.hpp)
# The extension is built in the tree, so it can go missing while the environment stays.
MISSING := $(if $(wildcard mces/_native*.so),,rebuild)
# Every goal that needs the tools gets them from the same build.
DEV := $(if $(filter test calibrate test-slow fuzz test-arm64 test-hadoop trial-hadoop lint,$(MAKECMDGOALS)),dev)

SCRIPT := "$(BIN)/python" scripts/
# SETS may go on with options for bench.py, which then runs alone among the scripts that take it.
REAL := $(if $(word 2,$(SETS)),,$(SETS))
LIBRARY ?= $(REAL)/jaspar2024.meme.gz
# Tests start many short processes, each of which would compile the source again.
unexport PYTHONDONTWRITEBYTECODE
# The tests already use every core.
test calibrate: export OPENBLAS_NUM_THREADS = 1

.PHONY: help demo test calibrate test-slow fuzz test-arm64 test-hadoop trial-hadoop lint dist bench bench-hadoop example clean rebuild
.DEFAULT_GOAL := help
.NOTPARALLEL:

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{printf "make %-11s %s\n", $$1, $$2}'
	@echo "PYTHON=$(PYTHON) makes the environment, and VENV=$(VENV) is its place."

demo: $(INSTALLED) ## set up an environment and find the motifs in data/
	"$(BIN)/mces" run data/example/test.fa data/example/control.fa -o example_mces --force
	"$(BIN)/mces" run data/peaks.narrowPeak --genome data/genome.fa.gz --force

test: $(TOOLS) ## run the quick tests
	"$(BIN)/python" -m pytest -n auto --maxprocesses 4 --dist loadfile

calibrate: $(TOOLS) ## check error rates and intervals on seeded simulations
	"$(BIN)/python" -m pytest -n auto --maxprocesses 4 -m calibration

test-slow: $(TOOLS) ## run longer statistical checks, and install from a wheel, an sdist and git
	"$(BIN)/python" -m pytest -m slow

fuzz: $(TOOLS) ## give each reader 20,000 damaged files
	"$(BIN)/python" -m pytest tests/io/test_fuzzing.py --hypothesis-profile fuzzing

test-arm64: $(TOOLS) ## cross-compile the kernels, and repeat their tests' calls under qemu
	scripts/arm64/check.sh "$(BIN)/python"

# Jobs spend much of their time waiting. So the tests that disrupt a cluster get a second one.
test-hadoop: $(SPARK) ## test Hadoop and Spark on clusters of three workers, and stop them
	@mkdir -p build
	$(ON_CLUSTER) -m pytest -m "disruptive and not trial" > build/disruptive.log 2>&1 & \
		$(ON_CLUSTER) -m pytest -m "cluster and not disruptive and not trial"; first=$$?; \
		wait $$!; second=$$?; cat build/disruptive.log; exit $$((first || second))

trial-hadoop: $(SPARK) ## run the longer trials on such a cluster
	$(ON_CLUSTER) -m pytest -m trial

# mypy and import-linter cannot map jobs/ to mces.jobs, so they read a copy that is laid out as installed.
lint: $(TOOLS) ## check style, types and the direction of imports
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	@rm -rf build/typed && mkdir -p build/typed
	@cp -Rp mces scripts setup.cfg build/typed && cp -Rp jobs build/typed/mces
	cd build/typed && "$(BIN)/mypy" --cache-dir ../../.mypy_cache mces scripts
	cd build/typed && "$(BIN)/lint-imports" --no-cache

# The wheel is built from the sdist, which shows that the sdist is whole.
dist: $(PACKAGING) ## build an sdist and a manylinux wheel in dist/
	rm -rf dist build/dist
	"$(BIN)/python" -m build --outdir build/dist
	PATH="$(BIN):$$PATH" auditwheel repair --wheel-dir dist build/dist/*.whl
	"$(BIN)/auditwheel" show dist/*.whl
	mv build/dist/*.tar.gz dist

# Rows that need real data are left out without it.
bench: $(INSTALLED) ## print the tables of docs/benchmarks.md; give SETS=, and CHR20= for the rest
	$(if $(SETS),$(SCRIPT)bench.py $(SETS))
	$(if $(REAL),$(SCRIPT)peaks_bench.py $(dir $(wildcard $(REAL)/*/test.fa.gz)) --drafts --genome)
	$(if $(REAL),$(SCRIPT)error_rates.py $(REAL))
	$(if $(REAL),$(SCRIPT)enrich_bench.py $(LIBRARY) --sets $(REAL) --ranks all --race k562_TEAD4 --scale 25000 100000)
	$(SCRIPT)enrich_nulls.py --runs 20 $(CHR20:%=--genome %)
	$(if $(REAL),$(SCRIPT)pairs_bench.py $(REAL)/.. $(CHR20:%=--genome %))
	$(if $(and $(REAL),$(CHR20)),$(SCRIPT)scan_bench.py $(CHR20) $(LIBRARY))
	$(SCRIPT)compare_bench.py $(if $(and $(REAL),$(CHR20)),--regions $(REAL)/../regions --genome $(CHR20))
	$(SCRIPT)planted_tables.py
	$(SCRIPT)scale.py --largest 1000000 $(REAL:%=--sets %)
	$(SCRIPT)simd_bench.py
	$(SCRIPT)exact_bench.py

bench-hadoop: $(INSTALLED) ## measure the driver's serial part on three workers, at up to a million peaks
	$(ON_CLUSTER) scripts/cluster_bench.py

example: $(INSTALLED) ## make the examples in data/ again
	"$(BIN)/mces" simulate -t 1000 -n 100 -l 12 -d 3 -p 0.5 -q 0.6 -o data/example --force
	"$(BIN)/python" scripts/simulated_study.py data

clean: ## remove what was built, except the environment
	rm -rf build dist example_mces peaks_mces *.egg-info mces/_native*.so "$(INSTALLED)" "$(TOOLS)" "$(SPARK)"
	rm -rf .hypothesis .mypy_cache .pytest_cache .ruff_cache
	find mces jobs scripts tests -name __pycache__ -prune -exec rm -rf {} +

# Python 3.11 brings a pip and a setuptools that are years old.
$(VENV)/.mces-created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("mces needs Python 3.11 or later: give one as PYTHON=")'
	test -x "$(BIN)/pip" || $(PYTHON) -m venv "$(VENV)"
	"$(BIN)/python" -m pip install --quiet --upgrade pip setuptools
	@touch "$@"

# pip compiles no bytecode for an editable install, and some machines forbid runs to keep any.
$(INSTALLED): $(BUILD_INPUTS) $(MISSING) | $(VENV)/.mces-created
	PYTHONWARNINGS="ignore:Editable installation" \
		"$(BIN)/python" -m pip install --quiet --editable ".[jaspar$(DEV:%=,%)]"
	@"$(BIN)/python" -m compileall -q mces jobs
	@touch "$@" $(if $(DEV),"$(TOOLS)")

$(TOOLS): setup.cfg | $(INSTALLED)
	test "$@" -nt setup.cfg || "$(BIN)/python" -m pip install --quiet --editable ".[dev]"
	@touch "$@"

$(PACKAGING): | $(VENV)/.mces-created
	"$(BIN)/python" -m pip install --quiet auditwheel build patchelf
	@touch "$@"

# A cluster's first start, which fetches Hadoop, is made meanwhile.
# Only what the extra lists: asking for ".[spark]" would compile the extension again.
$(SPARK): setup.cfg | $(TOOLS)
	scripts/hadoop/cluster.sh run true & \
		"$(BIN)/python" -m pip install --quiet "$$(sed -n '/^spark =/{n;p;}' setup.cfg)" && wait $$!
	@touch "$@"
