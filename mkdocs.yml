site_name: Trail
site_description: A parser toolkit for Python that takes any grammar
site_dir: build/site
use_directory_urls: false  # so that the site also works from a folder

theme:
  name: readthedocs
  highlightjs: false

hooks:
  - tools/manual.py

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Overview: index.md
  - Tutorial: tutorial.md
  - Guides:
      - Lexing: lexing.md
      - Ambiguity: ambiguity.md
      - Ordered choice: pyramid.md
      - Syntax errors: errors.md
      - Grammars as data: grammars-as-data.md
      - ANTLR's grammars: antlr.md
      - Coming from Lark: lark.md
      - Your own objects: objects.md
      - Searching and rewriting: patterns.md
      - Comments and colours: comments.md
      - Streams: streams.md
      - Parsing a corpus: corpora.md
      - Writing a langlet: langlets.md
      - Running langlets: langlets-running.md
      - Shipping langlets: langlets-shipping.md
  - Reference:
      - The notation: notation.md
      - The Python interface: api.md
      - The command line: cli.md
      - Files and the cache: files.md
      - Limits: limits.md
      - Warnings: warnings.md
      - The Python grammar: python.md
      - The Java grammar: java.md
      - The Lingukit notation: lingukit.md
  - Internals:
      - Architecture: architecture.md
      - Performance: performance.md
      - Working on Trail: development.md
