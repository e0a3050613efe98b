# A change to one file can break any later file of its development, so the hook checks whole
# developments and takes no file names. It runs on every commit, since pre-commit does not count a
# deleted file as a change. It runs the `elfin` on the PATH.
- id: elfin
  name: elfin check
  description: Check LF signatures and their metatheorems
  entry: elfin check
  args: [.]
  language: system
  always_run: true
  pass_filenames: false
