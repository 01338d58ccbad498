# Unpacks zip and gzip files: whole, checked against their checksums, and within a limit.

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

# The `name` and unpacked `size` of each file in a zip, and its `key` for unzip_files().
zip_entries <- function(path, name) {
  entries <- as_read_error(zip::zip_list(path), name, damaged)
  # No checksum covers the names, but a zip holds each twice.
  connection <- file(path, "rb")
  on.exit(close(connection))
  for (i in seq_len(nrow(entries))) {
    own <- charToRaw(entries$filename[i])
    seek(connection, entries$offset[i] + 30)
    if (all(own < 128) && !identical(readBin(connection, "raw", length(own)), own)) {
      fail("{.file {name}} could not be read.", i = damaged)
    }
  }
  size <- as.double(entries$uncompressed_size)
  list(
    key = entries$filename, name = chartr("\\", "/", clean_text(entries$filename)),
    size = replace(size, is.na(size) | size < 0, Inf)
  )
}

# Returns the path of each file, in a folder of its own within `folder`. So no
# name in the archive decides where anything is written.
unzip_files <- function(path, keys, folder, name) {
  vapply(keys, function(key) {
    own <- tempfile("file", folder)
    as_read_error(zip::unzip(path, key, junkpaths = TRUE, exdir = own), name, damaged)
    inner <- list.files(own, all.files = TRUE, full.names = TRUE, no.. = TRUE)
    if (length(inner) != 1 || nzchar(Sys.readlink(inner))) {
      fail("{.file {name}} holds something that is not a plain file.", i = damaged)
    }
    plain <- file.path(own, "unpacked")
    file.rename(inner, plain)
    plain
  }, "", USE.NAMES = FALSE)
}

# Which entries are tables. Beside those, a text file is their dictionary.
zip_tables <- function(names) {
  own <- !grepl("(^|/)([.]|~[$])[^/]*$", names) # not hidden files, or Excel's locks
  tables <- own & grepl("[.](csv|tsv|xls[xm]?|[ct]sv[.]gz)$", tolower(names))
  which(if (any(tables)) tables else own & endsWith(tolower(names), ".txt"))
}

# R checks each member of a gzip file, but is silent if the file stops early. So one more
# member is added to a copy: if that one comes out, all before it were whole.
gunzip <- function(path, to, name, dialect) {
  packed <- tempfile("riverpop")
  on.exit(unlink(packed))
  file.copy(path, packed, copy.mode = FALSE)
  mark <- charToRaw("\nThe end of the gzip file.\n")
  last <- gzfile(packed, "ab")
  writeBin(mark, last)
  close(last)
  from <- gzfile(packed, "rb")
  out <- file(to, "wb")
  on.exit(lapply(list(from, out), close), add = TRUE, after = FALSE)
  held <- raw()
  repeat {
    bytes <- as_read_error(readBin(from, "raw", 2^22), name, damaged)
    spend_bytes(length(bytes), "text", name, dialect)
    if (length(bytes) < 2^22) break
    writeBin(held, out)
    held <- bytes
  }
  held <- c(held, bytes)
  if (!identical(utils::tail(held, length(mark)), mark)) {
    fail("{.file {name}} could not be read whole.", i = damaged)
  }
  writeBin(utils::head(held, -length(mark)), out)
}
