site_name: mixbounds
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
extra_css: [site.css]
hooks: [docs/notebook_pages.py, docs/typeset.py]
exclude_docs: |
  *.py
  __pycache__/
markdown_extensions:
  - toc
  - tables
  - md_in_html
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}
validation:
  anchors: warn
  omitted_files: warn
nav:
  - Guides:
      - index.md
      - checking.md
      - planning.md
      - teaching.md
      - testing-data.md
      - trust.md
  - Notebooks:
      - notebooks/1-why-spacings.md
      - notebooks/2-do-the-theorems-apply.md
      - notebooks/3-how-many-observations.md
      - notebooks/4-proof-of-theorem-6-1.md
      - notebooks/5-why-no-test-beats-rho-star.md
      - notebooks/6-detection-boundaries.md
      - notebooks/7-reading-a-paper-critically.md
  - The paper:
      - paper-map.md
      - errata.md
      - proofs.md
  - Proofs:
      - proofs/theorem-6.1.md
      - proofs/theorem-3.1.md
      - proofs/theorem-3.2.md
      - proofs/proposition-3.1.md
      - proofs/corollary-3.1.md
      - proofs/theorem-4.1.md
      - proofs/theorem-4.2.md
      - proofs/lemma-a.1.md
      - proofs/lemma-a.2.md
      - proofs/facts.md
  - Methods:
      - exact.md
      - simulation.md
      - certified.md
      - floor.md
      - class.md
      - ranges.md
      - proof-checker.md
      - cross-checks.md
  - Validation:
      - validation.md
  - Reference:
      - commands.md
      - api.md
      - limits.md
      - tests.md
      - densities.md
      - formulas.md
      - data-test.md
      - data-files.md
      - calculator.md
      - recheck.md
      - upgrading.md
      - architecture.md
