site_name: faultcast
site_description: Predict which modules hold defects, and what that means for reliability.
# The pages open from disk, and load nothing from another host.
use_directory_urls: false
theme:
  name: material
  font: false
  palette: {primary: blue grey}
  features: [content.code.copy, navigation.sections, navigation.footer]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc: {permalink: true, toc_depth: 2}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_options: {warnings: false}
            docstring_section_style: list
            filters: ["!^_"]
            show_bases: false
            show_root_heading: true
            show_signature: true
            separate_signature: true
            show_source: false

# This adds the two references, and builds the navigation from the list below and every other page.
hooks: [tools/manual_hooks.py]
validation:
  anchors: warn

extra:
  generator: false
  sections:
    Start: [index, tutorial, models, workbench, upgrading, glossary]
    Where the bugs are:
      [source-code, owners, trends, review, ci, settings, assistants, coverage, scoring, measure,
      history, fix-commits]
    Training a model:
      [tables, training, scikit-learn, own-learners, evaluation, previous-release, experiments,
      comparing-learners, retraining, monitoring, leakage, corpus]
    Release decisions: [growth, trackers]
    System reliability: [reliability, architecture, traces, diagrams, blocks, fault-trees, chains,
      scenarios, estimators]
    Reference: [commands, python, api/, formats, model-file, published-methods, contributing]
    Benchmarks: [benchmarks, benchmarks/]
