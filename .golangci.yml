version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - errorlint
    - misspell
    - unconvert
  settings:
    errorlint:
      errorf: true
    misspell:
      ignore-rules:
        - neighbour
        - neighbours
        - cancelled
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
