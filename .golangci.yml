version: "2"
run:
  build-tags: [release, reordered, install]
linters:
  default: standard
  enable: [errorlint, gocritic, misspell, unconvert, usestdlibvars]
  settings:
    gocritic:
      disabled-checks: [appendAssign, exitAfterDefer]
  exclusions:
    presets: [std-error-handling]
