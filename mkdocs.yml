site_name: mixbounds
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
extra_css: [site.css]
hooks: [docs/typeset.py]
exclude_docs: |
  *.py
  __pycache__/
markdown_extensions:
  - toc
  - tables
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}
validation:
  anchors: warn
  omitted_files: warn
nav:
  - index.md
  - Guides:
      - checking.md
      - sample-sizes.md
      - teaching.md
      - testing-data.md
      - data-files.md
      - cross-checks.md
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
  - Methods:
      - grades.md
      - certified.md
      - exact.md
      - simulation.md
  - Reference:
      - commands.md
      - api.md
      - performance.md
      - architecture.md
