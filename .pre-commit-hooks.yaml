# The whole folder is checked, as an edit to a data file or an import moves a result too.
- id: engine-validate
  name: Validate uncertainty specs
  description: Checks every spec, its data and its pinned results.
  entry: engine validate
  language: python
  args: [.]
  pass_filenames: false
  files: (?i)\.(ya?ml|csv|tsv|txt|xlsx)$
