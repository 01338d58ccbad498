lengths_in <- function(path) {
  tryCatch(hush(read_survey(path))$length, riverpop_error = function(refusal) "refused")
}

# What starts each entry of a zip's directory.
directory_mark <- as.raw(c(0x50, 0x4b, 1, 2))

bytes_file <- function(bytes) {
  path <- tempfile()
  writeBin(bytes, path)
  path
}

test_that("a zip with one flipped bit is refused, or read rightly", {
  skip_on_cran()
  withr::local_seed(1)
  sizes <- sample(200:600, 60)
  bytes <- file_bytes(zip_of(file_of("TL", sizes[1:30]), file_of("TL", sizes[31:60])))
  outcomes <- lapply(sample(length(bytes), 60), function(at) {
    lengths_in(bytes_file(replace(bytes, at, xor(bytes[at], as.raw(2^sample(0:7, 1))))))
  })
  expect_setequal(unique(outcomes), list("refused", as.double(sizes)))
})

test_that("every member of a gzip file is read, and one cut anywhere is refused", {
  bytes <- file_bytes(case_file("two_gzip_members.csv.gz"))
  expect_length(lengths_in(bytes_file(bytes)), 12)
  second <- grepRaw(as.raw(c(0x1f, 0x8b, 8)), bytes, 2, fixed = TRUE)
  for (size in setdiff(seq(3, length(bytes) - 1, 3), second - 1)) {
    expect_equal(lengths_in(bytes_file(bytes[1:size])), "refused", label = size)
  }
  at <- length(bytes) - 6
  expect_equal(lengths_in(bytes_file(replace(bytes, at, !bytes[at]))), "refused")
})

test_that("an archive that says it is too big is refused before it is unpacked", {
  bytes <- file_bytes(zip_of(file_of("TL", rep(300, 99))))
  at <- grepRaw(directory_mark, bytes, fixed = TRUE) + 24:27
  for (top in c(0x42, 0xf0)) {
    path <- bytes_file(replace(bytes, at, as.raw(c(0, 0, 0, top))))
    expect_error(read_survey(path), "limit of 1,000 MB")
  }
})

test_that("a zip's tables keep their folders, and other files are passed over or named", {
  book <- workbook_of(Fish = list(list("TL"), list(400)))
  withr::local_dir(withr::local_tempdir())
  for (year in c("2019", "2020")) {
    dir.create(year)
    writeLines(c("Species,TL", "WAE,300", "WAE,310", "WAE,lost"), file.path(year, "fish.csv"))
  }
  file.copy(book, "macros.xlsm")
  writeBin(as.raw(0:99), "~$macros.xlsx")
  zip::zip("all.zip", list.files())
  fish <- hush(read_survey("all.zip"))
  expect_equal(sort(fish$length), c(300, 300, 310, 310, 400))
  expect_equal(read_problems(fish)$file, c("2019/fish.csv", "2020/fish.csv"))
  writeLines("<x/>", "content.xml")
  zip::zip("fish.ods", "content.xml")
  expect_error(read_survey("fish.ods"), "OpenDocument")
})

# A zip of one table for each name, with lengths of 301 mm, 302 mm and so on. A name is text or
# bytes, and need not be one that this system could give a file.
zip_named <- function(...) {
  names <- lapply(list(...), function(name) if (is.raw(name)) name else charToRaw(enc2utf8(name)))
  folder <- withr::local_tempdir()
  stand_ins <- strrep(LETTERS[seq_along(names)], lengths(names))
  for (i in seq_along(names)) writeLines(c("TL", 300 + i), file.path(folder, stand_ins[i]))
  bytes <- file_bytes(zip_of(file.path(folder, stand_ins)))
  for (i in seq_along(names)) {
    at <- grepRaw(stand_ins[i], bytes, fixed = TRUE, all = TRUE)
    bytes[rep(at, each = length(names[[i]])) + seq_along(names[[i]]) - 1] <- names[[i]]
    # The flag that says that a name is UTF-8.
    flags <- at - c(30, 46) + 7
    bytes[flags] <- as.raw(if (is.raw(...elt(i))) 0 else 8)
  }
  bytes
}

test_that("no name in a zip is given to a file, so every system reads every name", {
  names <- c(
    "data\\fish.csv", "walleye?.csv", "aux.csv", "C:/fish.csv", "../up.csv", "/root.csv",
    "fish.csv", "FISH.csv", "fish.csv", "dor\u00e9.csv", paste0(strrep("long ", 20), ".csv")
  )
  path <- bytes_file(do.call(zip_named, as.list(names)))
  expect_equal(lengths_in(path), 300 + seq_along(names))
  folder <- withr::local_tempdir()
  entries <- zip_entries(path, "it", folder)
  expect_equal(entries$name, chartr("\\", "/", names))
  unzip_files(entries, "it")
  expect_match(list.files(folder, recursive = TRUE), "^entry[0-9a-f]+([.]gz)?$")
})

test_that("accents are read in UTF-8, marked or not, and in the code page of DOS", {
  dos <- c(charToRaw("dor"), as.raw(0x82), charToRaw(".csv"))
  bytes <- zip_named(dos, charToRaw(enc2utf8("g\u00f6s.csv")), "si\u00e4n.csv")
  expect_equal(lengths_in(bytes_file(bytes)), 301:303)
  entries <- zip_entries(bytes_file(bytes), "it", withr::local_tempdir())
  expect_equal(entries$name, c("dor\u00e9.csv", "g\u00f6s.csv", "si\u00e4n.csv"))
})

test_that("no damage to a zip's directory hides a table", {
  bytes <- zip_named("a.csv", "b\u00e9.csv")
  first <- grepRaw(directory_mark, bytes, fixed = TRUE)
  folder <- withr::local_tempdir()
  tables <- function(path) {
    entries <- zip_entries(path, "it", folder)
    lapply(unzip_files(take_rows(entries, zip_tables(entries$name)), "it"), readLines)
  }
  damage <- expand.grid(at = first:length(bytes), bit = c(1, 128))
  outcomes <- Map(function(at, bit) {
    unless_refused(tables(bytes_file(replace(bytes, at, xor(bytes[at], as.raw(bit)))))) %||% "no"
  }, damage$at, damage$bit)
  expect_setequal(unique(outcomes), list("no", list(c("TL", "301"), c("TL", "302"))))
  for (size in c(4, 21, first, length(bytes) - 1)) {
    expect_error(read_survey(bytes_file(bytes[1:size])), "cut short")
  }
})

test_that("a zip may have a comment or a 64-bit ending, but not a password", {
  bytes <- zip_named("a.csv")
  comment <- c(as.raw(c(5, 0)), charToRaw("notes"))
  expect_equal(lengths_in(bytes_file(c(utils::head(bytes, -2), comment))), 301)
  record <- grepRaw(directory_mark, bytes, fixed = TRUE)
  end <- length(bytes) - 22
  as_bytes <- function(x, sizes) as.raw(rep(x, sizes) %/% 256^(sequence(sizes) - 1) %% 256)
  wide <- bytes_file(c(
    bytes[1:end], charToRaw("PK\6\6"),
    as_bytes(c(44, 45, 45, 0, 1, 1, end - record + 1, record - 1), c(8, 2, 2, rep(8, 5))),
    charToRaw("PK\6\7"), as_bytes(c(0, end, 1), c(4, 8, 4)),
    charToRaw("PK\5\6"), raw(4), rep(as.raw(255), 12), raw(2)
  ))
  expect_equal(utils::unzip(wide, list = TRUE)$Name, "a.csv")
  expect_equal(lengths_in(wide), 301)
  expect_error(read_survey(bytes_file(replace(bytes, c(7, record + 8), as.raw(1)))), "password")
  bzip2 <- replace(bytes, c(9, record + 10), as.raw(12))
  expect_error(read_survey(bytes_file(bzip2)), "packed in a rare way")
})

test_that("a file that a zip only stores is read, and tested against its checksum", {
  path <- tempfile(fileext = ".zip")
  zip::zipr(path, file_of("TL", 301:303), compression_level = 0)
  bytes <- file_bytes(path)
  expect_equal(lengths_in(path), 301:303)
  expect_equal(lengths_in(bytes_file(replace(bytes, grepRaw("302", bytes), as.raw(52)))), "refused")
})

test_that("a file that is larger than its zip says is refused", {
  bytes <- file_bytes(zip_of(file_of("TL", rep(300, 99))))
  at <- grepRaw(directory_mark, bytes, fixed = TRUE) + 25
  expect_equal(lengths_in(bytes_file(replace(bytes, at, as.raw(0)))), "refused")
})

test_that("a link in a zip is never followed", {
  bytes <- file_bytes(zip_of(file_of(file_of("TL", 300), eol = "")))
  record <- grepRaw(directory_mark, bytes, fixed = TRUE)
  bytes[record + c(5, 40, 41)] <- as.raw(c(3, 0xff, 0xa1)) # made on Unix, and a symbolic link
  expect_equal(lengths_in(bytes_file(bytes)), "refused")
})
