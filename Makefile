PYTHON ?= python3
BIN := .venv/bin
CORE_SOURCES := Cargo.toml Cargo.lock $(shell find rust -name '*.rs' -o -name Cargo.toml)
# A step of the set-up shows its output only if it fails.
LOGGED := >.venv/set-up.log 2>&1 || { cat .venv/set-up.log; exit 1; }

.PHONY: demo test lint bench tools

demo: .venv/.built
	$(BIN)/mulsrs plan nanjing --out out/nanjing
	@echo
	$(BIN)/mulsrs brief nanjing-pilot --out out/brief

test: .venv/.built .venv/.test
	cargo test --locked
	$(BIN)/pytest --numprocesses 2

lint: .venv/.built .venv/.test .venv/.lint
	cargo fmt --check
	PYO3_PYTHON=$(abspath $(BIN))/python cargo clippy --locked --workspace --all-targets -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

bench: .venv/.built .venv/.test .venv/.bench
	$(BIN)/pytest benches --benchmark-quiet $(ARGS)

tools:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
		|| { echo "mulsrs needs Python 3.11 or newer. Install it, or name it: make PYTHON=python3.12"; exit 1; }
	@$(PYTHON) -c 'import ensurepip, venv' 2>/dev/null \
		|| { echo "mulsrs needs Python's venv module. On Debian or Ubuntu: apt install python3-venv"; exit 1; }
	@cargo --version >/dev/null 2>&1 \
		|| { echo "mulsrs needs Rust 1.88 or newer. Install it from https://rustup.rs"; exit 1; }

$(BIN)/maturin: | tools
	@$(PYTHON) -m venv .venv
	@$(BIN)/pip install 'maturin>=1.9,<2' 'pip>=25.1' $(LOGGED)

.venv/.built: pyproject.toml $(CORE_SOURCES) | tools $(BIN)/maturin
	@echo "Building mulsrs into .venv. The first time takes a few minutes; .venv/set-up.log has the details."
	@env -u CONDA_PREFIX VIRTUAL_ENV=$(abspath .venv) $(BIN)/maturin develop --release --locked $(LOGGED)
	@touch $@

.venv/.test .venv/.lint .venv/.bench: .venv/.%: pyproject.toml | $(BIN)/maturin
	$(BIN)/pip install --quiet --group $*
	@touch $@
