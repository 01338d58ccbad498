#' Download the full LTRM fish archive
#'
#' Downloads all the fish records of the Upper Mississippi River's Long Term Resource Monitoring
#' (LTRM), for [read_ltrm()] to read. The zip file is fetched once, and later calls use that copy.
#' You need not unpack it (unpacked, it takes about 464 MB).
#'
#' A download is kept only if it is whole and its checksums are right. One that fails
#' or is interrupted leaves no partial file, and any earlier copy stays as it was.
#'
#' @param url String: the archive's address.
#' @param dir String: the folder to keep it in. Delete the file to free the space.
#' @param refresh `TRUE` to download it again.
#' @param timeout Number: seconds to allow.
#' @return The path of the zip file.
#' @examples
#' \dontrun{
#' shad <- read_ltrm(download_ltrm(), species = "gizzard shad")
#' }
#' @export
download_ltrm <- function(
    url = "https://umesc.usgs.gov/data_library/fisheries/LTRM_FISH_DATA_ENTIRE.zip",
    dir = tools::R_user_dir("riverpop", "cache"), refresh = FALSE, timeout = 3600) {
  if (!grepl("^(https?|ftp|file)://", check_string(url))) {
    fail("{.arg url} must start with https://, http://, ftp:// or file://, not be {.val {url}}.")
  }
  check_flag(refresh)
  before <- options(timeout = ceiling(check_number(timeout, "positive")))
  on.exit(options(before))
  # Each address has a file of its own.
  tag <- Reduce(\(hash, code) (hash * 131 + code) %% 268435399, as.integer(charToRaw(url)), 0)
  path <- file.path(path.expand(check_string(dir)), sprintf("ltrm-fish-%07x.zip", tag))
  if (file.exists(path) && !refresh) {
    tell("Using the copy from {as.Date(file.mtime(path))}; {.code refresh = TRUE} gets a new one.")
    return(path)
  }
  made <- dir.exists(dirname(path)) || dir.create(dirname(path), FALSE, recursive = TRUE)
  if (!made) fail("{.arg dir} must be a folder that can be made, not {.file {dir}}.")
  partial <- tempfile("partial", dirname(path))
  on.exit(unlink(partial), add = TRUE)
  as_read_error(
    utils::download.file(url, partial, mode = "wb", quiet = !interactive()),
    url, "Check {.arg url} and your connection, or allow a longer {.arg timeout}."
  )
  check_download(partial, url)
  as_read_error(file.rename(partial, path), path)
  path
}

# Unpacking is what tests the checksums.
check_download <- function(path, url) {
  dir.create(folder <- tempfile("riverpop"))
  on.exit(unlink(folder, recursive = TRUE))
  entries <- zip_entries(path, url, folder)
  if (!any(cells_match(entries$name, "[.]csv$"))) fail("The zip at {.arg url} holds no CSV file.")
  spend_bytes(sum(entries$size), "text", url, new_dialect())
  unzip_files(take_rows(entries, entries$size > 0), url)
}
