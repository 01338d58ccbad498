# Unpacks zip files under names of our own.
#
# The zip package writes each entry under the name that the archive gives it. Windows refuses some
# of those and takes others for devices. So that package only lists the entries. Each is packed as
# a gzip file is, and is unpacked as one.

check_sound <- function(test, name) {
  if (!isTRUE(test)) fail("{.file {name}} could not be read.", i = damaged)
}

bytes_at <- function(path, skip, size, name) {
  check_sound(skip >= 0 && size >= 0 && skip + size <= file.size(path), name)
  connection <- file(path, "rb")
  on.exit(close(connection))
  seek(connection, skip)
  readBin(connection, "raw", size)
}

# The `name` and unpacked `size` of each file in a zip, and where in `folder` to unpack it `to`.
zip_entries <- function(path, name, folder) {
  listed <- as_read_error(zip::zip_list(path), name, damaged)
  # An entry's own header, as numbers of two bytes: its flags are the fourth, and so on.
  heads <- vapply(listed$offset, function(at) {
    readBin(bytes_at(path, at, 30, name), "integer", 15, 2, signed = FALSE, endian = "little")
  }, integer(15))
  names <- as.character(Map(function(at, size, twin) {
    own <- bytes_at(path, at + 30, size, name)
    # No checksum covers a name, but a zip holds each twice. Accents and slashes may differ.
    plain <- function(bytes) bytes[as.integer(bytes) < 128 & !bytes %in% charToRaw("/\\")]
    check_sound(identical(plain(own), plain(charToRaw(twin))), name)
    text <- rawToChar(own)
    iconv(text, if (validUTF8(text)) "UTF-8" else "CP437", "UTF-8") # the code page of DOS
  }, listed$offset, heads[14, ], listed$filename))
  size <- as.double(listed$uncompressed_size)
  list(
    name = chartr("\\", "/", clean_text(names)), size = replace(size, is.na(size) | size < 0, Inf),
    locked = heads[4, ] %% 2 == 1 | !heads[5, ] %in% c(0, 8), stored = heads[5, ] == 0,
    start = listed$offset + 30 + heads[14, ] + heads[15, ], packed = listed$compressed_size,
    checksum = unclass(listed$crc32), zip = rep(path, length(size)),
    to = paste0(tempfile("entry", folder), seq_along(size))
  )
}

# Unpacks `entries`, which tests their checksums. Returns the path of each.
unzip_files <- function(entries, name) {
  if (any(entries$locked)) {
    fail("{.file {name}} has a password, or is packed in a rare way.", i = "Unpack it yourself.")
  }
  for (one in lapply(seq_along(entries$name), take_rows, columns = entries)) {
    bytes <- bytes_at(one$zip, one$start, one$packed, name)
    if (one$stored) bytes <- utils::head(memCompress(bytes)[-(1:2)], -4) # without zlib's two ends
    end <- writeBin(c(one$checksum, as.integer(min(one$size, 2e9))), raw(), endian = "little")
    writeBin(c(as.raw(c(0x1f, 0x8b, 8)), raw(7), bytes, end), one$to)
    check_sound(gunzip(one$to, name, one$size) == one$size, name)
  }
  entries$to
}

# Which entries are tables. Beside those, a text file is their dictionary.
zip_tables <- function(names) {
  own <- !grepl("(^|/)([.]|~[$])[^/]*$", names) # not hidden files, or Excel's locks
  tables <- own & grepl("[.](csv|tsv|xls[xm]?|[ct]sv[.]gz)$", tolower(names))
  which(if (any(tables)) tables else own & endsWith(tolower(names), ".txt"))
}
