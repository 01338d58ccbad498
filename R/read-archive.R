# The limit on what one read unpacks, and gzip files: whole, and checked against their checksums.

# Bytes that one read may unpack. The whole LTRM archive is about 464 MB of text.
unpacked_limits <- c(text = 1e9, workbook = 2.5e8)

# `dialect$size` counts the bytes that the read has unpacked.
spend_bytes <- function(bytes, kind, name, dialect) {
  dialect$size$unpacked <- dialect$size$unpacked + bytes
  over <- if (bytes > unpacked_limits[[kind]]) kind else "text"
  if (dialect$size$unpacked > unpacked_limits[[over]]) {
    fail(
      "{.file {name}} unpacks to more than the limit of
       {pretty_number(unpacked_limits[[over]] / 1e6)} MB.",
      i = if (kind == "text") "Unpack it yourself: plain text has no such limit.",
      i = if (kind == "workbook") "Save its sheet as CSV."
    )
  }
}

damaged <- "It may be cut short or damaged: get a new copy."

# Unpacks a gzip file of our own in its place, and returns its size. Stops at over `most` bytes.
# R checks each member of a gzip file, but is silent if the file stops early. So one more
# member is added: if that one comes out, all before it were whole.
gunzip <- function(path, name, most) {
  packed <- paste0(path, ".gz")
  file.rename(path, packed)
  mark <- charToRaw("\nThe end of the gzip file.\n")
  last <- gzfile(packed, "ab")
  writeBin(mark, last)
  close(last)
  from <- gzfile(packed, "rb")
  out <- file(path, "wb")
  on.exit(lapply(list(from, out), close))
  size <- -length(mark)
  held <- raw()
  repeat {
    bytes <- as_read_error(readBin(from, "raw", 2^20), name, damaged)
    size <- size + as.double(length(bytes))
    if (length(bytes) < 2^20 || size > most) break
    writeBin(held, out)
    held <- bytes
  }
  held <- c(held, bytes)
  check_sound(size > most || identical(utils::tail(held, length(mark)), mark), name)
  writeBin(utils::head(held, -length(mark)), out)
  size
}
