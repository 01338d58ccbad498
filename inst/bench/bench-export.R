# Reading large files.

# A simulated export with 85 columns, 40 species and 25 records to a sample.
write_export <- function(path, megabytes) {
  set.seed(1)
  barcode <- 9e7
  while (!file.exists(path) || file.size(path) < megabytes * 1e6) {
    each <- function(values) rep(sample(values, 2000, replace = TRUE), each = 25)
    any_of <- function(values) sample(values, 50000, replace = TRUE)
    date <- format(each(as.Date("1993-06-15") + 0:10000), "%m/%d/%Y")
    columns <- list(
      site = each(paste("SIMULATED", 1:200)),
      barcode = as.integer(barcode) + rep(1:2000, each = 25),
      stratum = each(c("SCB", "MCB-U", "BWC-S")), sdate = date, fdate = date,
      pool = each(c("04", "08", "13", "26", "LG", "OR")), gear = each(c("D", "F", "M", "HL")),
      period = each(1:3), summary = "5.0", effdist = 200, effhr = each(c(0, 24)), effmin = 15,
      fishcode = any_of(c("GZSD", "GZSD", "GZSD", "SVCP", sprintf("SI%02d", 1:38))),
      length = any_of(2:70 * 10), tfs = "T", grp_wdth = any_of(c(1, NA)),
      catch = any_of(c(1, 1, 1, 2, 7)),
      weight = any_of(c(1:2000, rep(NA, 8000)))
    )
    others <- lapply(
      1:67, function(i) each(list(NA, 0:1, 1:9999 / 10, NA, 0:9, 1:999)[[i %% 6 + 1]])
    )
    names(others) <- paste0("other", 1:67)
    data.table::fwrite(
      data.frame(columns[1:12], others, columns[13:18]), path,
      append = file.exists(path)
    )
    barcode <- barcode + 2000
  }
}

benchmarks$read <- function() {
  path <- tempfile(fileext = ".csv")
  on.exit(unlink(path))
  write_export(path, 500)
  ours <- seconds(suppressMessages(read_ltrm(path, "GZSD")))
  plain <- seconds(times = 1, {
    table <- utils::read.csv(path)
    table[table$fishcode == "GZSD", ]
  })
  report_ratio("One species from 500 MB, against read.csv()", plain, ours, 8)
  memory <- peak_memory(bquote(read_ltrm(.(path), "GZSD")))
  report("Peak memory over the file's size", memory * 1e6 / file.size(path), 2, FALSE)
  size <- file.size(path)
  unlink(path)
  write_export(path, 50)
  small <- seconds(suppressMessages(read_ltrm(path, "GZSD"))) * size / file.size(path) / 10
  report_cost("Ten times the rows of an export", ours, small, 13)
}

# A simulated agency's three tables, with 25 fish to a net and a tenth of them aged.
agency_tables <- function(rows) {
  set.seed(1)
  each <- function(values, size = rows / 25) sample(values, size, replace = TRUE)
  nets <- data.frame(
    Sample = seq_len(rows / 25), Lake = each(paste("Lake", 1:30)), Gear = each(c("Gill", "Fyke")),
    Date = each(as.Date("2005-06-15") + 0:5000), Hours = each(20:26)
  )
  length <- each(100:700, rows)
  fish <- data.frame(
    Sample = rep(nets$Sample, each = 25), Species = each(c("Zander", "Roach", "Burbot"), rows),
    TL_mm = length, Weight_g = round(1e-5 * length^3 * stats::rlnorm(rows, 0, 0.1))
  )
  aged <- cbind(fish[1:3], Age = length %/% 100)[seq(1, rows, 10), ]
  lapply(list(file = fish, samples = nets, ages = aged), function(table) {
    path <- tempfile(fileext = ".csv")
    data.table::fwrite(table, path)
    path
  })
}

benchmarks$tables <- function() {
  taken <- vapply(c(5e5, 5e4), function(rows) {
    files <- agency_tables(rows)
    on.exit(unlink(files))
    seconds(suppressMessages(cpue(do.call(read_survey, files))))
  }, 0)
  report_cost("Three tables and their rates: 500,000 fish to 50,000", taken[1], taken[2], 13)
}
