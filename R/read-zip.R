# Unpacks zip files under names of our own.
#
# The zip package writes each entry under the name that the archive gives it. Windows refuses some
# of those and takes others for devices, and the package's versions disagree on accents. So the
# names are read here, and the package is given a copy whose directory numbers the entries.
# The byte positions below are those of the zip format, counted from the start of a record.

zip_marks <- lapply(
  list(entry = c(1, 2), end = c(5, 6), end64 = c(6, 6), locator64 = c(6, 7)),
  function(kind) as.raw(c(0x50, 0x4b, kind))
)

# The little-endian number in the `size` bytes after the first `skip`, and the reverse.
number_at <- function(bytes, skip, size) {
  sum(as.integer(bytes[skip + seq_len(size)]) * 256^(seq_len(size) - 1))
}

as_bytes <- function(numbers, sizes) {
  as.raw(rep(numbers, sizes) %/% 256^(sequence(sizes) - 1) %% 256)
}

# The `name` and unpacked `size` of each file in a zip, and whether it is `locked` by a password.
# Its `key` names it in the `copy`, which is made in `folder`.
zip_entries <- function(path, name, folder) {
  sound <- function(test) if (!isTRUE(test)) fail("{.file {name}} could not be read.", i = damaged)
  connection <- file(path, "rb")
  on.exit(close(connection))
  bytes_at <- function(skip, size) {
    sound(skip >= 0 && skip + size <= file.size(path))
    seek(connection, skip)
    readBin(connection, "raw", size)
  }
  records <- zip_directory(bytes_at, file.size(path), sound)
  keys <- as.character(seq_along(records))
  copy <- tempfile("numbered", folder)
  as_read_error(append_directory(path, copy, Map(renamed_record, records, keys)), name)
  listed <- as_read_error(zip::zip_list(copy), name, damaged)
  names <- vapply(seq_along(records), function(i) {
    own <- records[[i]]$name
    # No checksum covers a name, but a zip holds each twice. Some programs code its accents and
    # slashes in two ways.
    twin <- bytes_at(listed$offset[i] + 30, number_at(bytes_at(listed$offset[i], 30), 26, 2))
    outline <- function(bytes) pmin(replace(as.integer(bytes), bytes == 0x5c, 0x2f), 128)
    sound(identical(outline(own), outline(twin)) && all(own != 0))
    rawToChar(own)
  }, "")
  # A name that is not UTF-8 is in the code page of DOS.
  dos <- !validUTF8(names)
  names[dos] <- iconv(names[dos], "CP437", "UTF-8")
  Encoding(names) <- "UTF-8"
  size <- as.double(listed$uncompressed_size)
  list(
    name = chartr("\\", "/", clean_text(names)), size = replace(size, is.na(size) | size < 0, Inf),
    locked = vapply(records, function(record) number_at(record$head, 8, 1) %% 2 == 1, NA),
    key = keys, copy = rep(copy, length(keys))
  )
}

# The record of each entry: its `head` of fixed length, its `name` and its `extra` fields.
zip_directory <- function(bytes_at, size, sound) {
  from <- max(size - 65557, 0) # the last record has 22 bytes, and a comment of up to 65,535
  ends <- from - 1 + grepRaw(zip_marks$end, bytes_at(from, size - from), fixed = TRUE, all = TRUE)
  end <- max(ends[ends + 22 <= size], -1)
  last <- bytes_at(end, 22)
  place <- c(number_at(last, 10, 2), number_at(last, 12, 4), number_at(last, 16, 4))
  if (end >= 20 && identical(bytes_at(end - 20, 4), zip_marks$locator64)) {
    last <- bytes_at(number_at(bytes_at(end - 20, 20), 8, 8), 56)
    place <- vapply(c(32, 40, 48), number_at, 0, bytes = last, size = 8)
  }
  bytes <- bytes_at(place[3], place[2])
  records <- list()
  at <- 0
  while (at < length(bytes)) {
    head <- bytes[at + 1:46]
    sound(identical(head[1:4], zip_marks$entry))
    sizes <- vapply(c(28, 30, 32), number_at, 0, bytes = head, size = 2)
    records[[length(records) + 1]] <- list(
      head = head, name = bytes[at + 46 + seq_len(sizes[1])],
      extra = bytes[at + 46 + sizes[1] + seq_len(sizes[2])]
    )
    at <- at + 46 + sum(sizes)
  }
  # Some programs let a count of over 65,535 wrap round.
  sound(at == length(bytes) && (length(records) - place[1]) %% 65536 == 0)
  records
}

# With no comment and no attributes, so that it is a plain file and never a link.
renamed_record <- function(record, key) {
  head <- record$head
  head[29:30] <- as_bytes(nchar(key), 2)
  head[c(33:34, 37:42)] <- as.raw(0)
  c(head, charToRaw(key), record$extra)
}

# Readers go by the last directory in a file. This one has the 64-bit ending, which fits any size.
append_directory <- function(path, copy, records) {
  file.copy(path, copy, copy.mode = FALSE)
  count <- length(records)
  start <- file.size(path)
  size <- sum(lengths(records))
  connection <- file(copy, "ab")
  on.exit(close(connection))
  writeBin(c(
    unlist(records),
    zip_marks$end64, as_bytes(c(44, 45, 45, 0, count, count, size, start), c(8, 2, 2, rep(8, 5))),
    zip_marks$locator64, as_bytes(c(0, start + size, 1), c(4, 8, 4)),
    zip_marks$end, raw(4), rep(as.raw(255), 12), raw(2)
  ), connection)
}

# Unpacks `entries` beside their copy, which tests their checksums. Returns the path of each.
unzip_files <- function(entries, name) {
  if (any(entries$locked)) {
    fail("{.file {name}} is locked with a password.", i = "Unpack it yourself, and read its files.")
  }
  if (length(entries$key) == 0) {
    return(character())
  }
  folder <- tempfile("entries", dirname(entries$copy[1]))
  as_read_error(zip::unzip(entries$copy[1], entries$key, exdir = folder), name, damaged)
  file.path(folder, entries$key)
}

# Which entries are tables. Beside those, a text file is their dictionary.
zip_tables <- function(names) {
  own <- !grepl("(^|/)([.]|~[$])[^/]*$", names) # not hidden files, or Excel's locks
  tables <- own & grepl("[.](csv|tsv|xls[xm]?|[ct]sv[.]gz)$", tolower(names))
  which(if (any(tables)) tables else own & endsWith(tolower(names), ".txt"))
}
