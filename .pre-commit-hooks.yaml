# A change to one file can break any later file of its development, so the hook checks whole
# developments and takes no file names. It runs the `elfin` on the PATH.
- id: elfin
  name: elfin check
  description: Check LF signatures and their metatheorems
  entry: elfin check
  args: [.]
  language: system
  files: \.(cfg|elf|thm|quy|lf)$
  pass_filenames: false
