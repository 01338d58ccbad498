# Random tables of simulated fish, written in random layouts, must give every fish back.
one_of <- function(...) c(...)[sample.int(length(c(...)), 1)]

sometimes <- function(share = 0.4) stats::runif(1) < share

as_lines <- function(rows, separator) {
  if (separator == " ") {
    cells <- do.call(rbind, rows)
    cells[cells == ""] <- "."
    return(apply(apply(cells, 2, format), 1, paste, collapse = "  "))
  }
  vapply(rows, paste, "", collapse = separator)
}

random_long_table <- function() {
  size <- sample(4:40, 1)
  fish <- data.frame(
    species = sample(c("Perch", "Brown trout"), size, TRUE), age = sample(1:9, size, TRUE),
    count = sample(c(1, 1, 2, 17), size, TRUE)
  )
  fish$count[1:2] <- c(23, 1)
  fish$length <- 150 + 40 * fish$age + sample(30, size, TRUE)
  fish$weight <- round(1e-5 * fish$length^3)
  unit <- one_of("mm", "cm")
  separator <- one_of(",", ";", "\t", "|", " ")
  remarks <- c("ok", "", if (separator != " ") c("\"", "\"torn", "5\" hook", "\"a\nb\"", "2\""))
  cells <- cbind(
    fish$species, paste0(fish$age, if (sometimes()) "+"), fish$count,
    fish$length / unit_sizes$length[[unit]], fish$weight, sample(remarks, size, TRUE)
  )
  odd <- sample(size, 1)
  cells[odd, 5] <- one_of("lost", ">4000", "#VALUE!", "")
  fish$weight[odd] <- NA
  names <- c(
    one_of("Species", "fish_sp", "spname"), one_of("Age", "otoAge", "Age at capture"),
    one_of("Count", "Fish Measured", "nFish"), one_of("TL", "Mean Total Length", "lencap"),
    one_of("Wt", "Average Weight", "wet_mass"), "Remarks"
  )
  units <- c("", "", "", paste0("(", unit, ")"), "(g)", "")
  header <- if (sometimes()) list(names, units) else list(trimws(paste(names, units)))
  if (sometimes()) header <- c(header, list(paste0("db_", letters[1:6])))
  rows <- lapply(seq_len(size), function(i) cells[i, ])
  if (sometimes()) rows <- append(rows, list(c("NO CATCH", character(5))), sample(size, 1))
  if (sometimes()) rows <- c(rows, list(c("Total", "", sum(fish$count), "", "", "")))
  order <- sample(6)
  lines <- as_lines(lapply(c(header, rows), `[`, order), separator)
  above <- if (sometimes()) c("# Simulated survey", "")
  list(
    lines = c(above, lines), fish = fish,
    others = length(header) - 1 + length(rows) - size + !is.null(above)
  )
}

test_that("random long tables give every fish back, and list every other row", {
  skip_on_cran()
  withr::local_seed(11)
  for (i in seq_len(60)) {
    table <- random_long_table()
    fish <- hush(read_survey(file_of(table$lines, eol = one_of("\n", "\r\n"))))
    expect_equal(as.list(tidy(fish))[names(table$fish)], as.list(table$fish), info = table$lines)
    expect_length(dropped_rows(fish), table$others)
  }
})

test_that("random wide tables give every fish back", {
  skip_on_cran()
  withr::local_seed(12)
  for (i in seq_len(30)) {
    key <- one_of("age", "year", "length")
    steps <- seq_len(sample(3:8, 1))
    values <- list(age = steps - 1, year = 2000 + steps, length = 50 + 50 * steps)[[key]]
    labels <- switch(key,
      age = paste0(one_of("", "Age ", "age_", "N age "), values),
      year = paste0(one_of("", "Y", "year", "Catch "), values),
      length = paste0(values, if (sometimes()) paste0("-", values + 49), " mm")
    )
    counts <- matrix(stats::rpois(5 * length(steps), 20), 5)
    first <- if (key == "year") c("Age", 1:5) else c(one_of("Season", "Net", "Lac"), LETTERS[1:5])
    cells <- cbind(first, rbind(labels, counts))
    if (sometimes()) cells <- cbind(cells, c(one_of("Total", "Catch", "N"), rowSums(counts)))
    if (sometimes()) cells <- rbind(cells, c("Total", colSums(apply(cells[-1, -1], 2, as.double))))
    lines <- as_lines(asplit(unname(cells), 1), one_of(",", ";", "\t", " "))
    fish <- survey_of(c(if (sometimes()) "Simulated catches", lines), wide = "count")
    expect_equal(fish$count, as.vector(t(counts)), info = lines)
    expect_equal(fish[[key]], rep(values, 5), info = lines)
  }
})
