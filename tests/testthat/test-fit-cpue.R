# A simulated export. Shad are in samples 1, 2, 4, 6 and 7.
export <- c(
  "barcode,sdate,pool,gear,stratum,sitetype,effhr,effmin,fishcode,catch",
  "1,07/13/2010,LG,D,SCB,0,0,15,GZSD,4", "2,07/13/2010,LG,D,SCB,1,0,30,GZSD,2",
  "3,07/13/2010,LG,D,MCB-U,0,0,15,NFSH,0", "4,07/13/2010,LG,D,MCB-U,0,0,15,GZSD,1",
  "5,07/13/2010,LG,D,TWZ,2,0,15,SVCP,9", "6,07/13/2010,LG,D,TWZ,2,0,15,GZSD,100",
  "7,07/13/2010,LG,F,SCB,0,24,0,GZSD,6", "8,07/13/2010,LG,F,SCB,0,12,0,SVCP,1"
)
read <- function(lines = export, ...) hush(read_ltrm(file_of(lines), "GZSD", ...))
random <- read(site_types = "random")

test_that("site types can be selected or grouped with their zeros, and mixing them warns", {
  expect_no_warning(rates <- cpue(random))
  expect_equal(c(rates$samples, rates$cpue), c(4, 2, 7 / 1.25, 6 / 36))
  expect_warning(cpue(read()), class = "riverpop_site_type_warning")
  expect_no_warning(rates <- cpue(read(), c("gear", "site_type")))
  expect_equal(rates$cpue, c(200, 7 / 1.25, 6 / 36))
  expect_equal(cpue(read(extra = "sitetype"), c("gear", "sitetype"))$samples, c(3, 1, 2, 2))
  expect_error(read(sub("sitetype", "x", export), site_types = "fixed"), "sitetype")
})

test_that("the real carp export has its known rates", {
  path <- shared_file("data", "ltrm_silver_carp_la_grange.csv")
  rate <- function(...) {
    rates <- suppressWarnings(hush(cpue(read_ltrm(path, years = 2014, ...))))
    round(rates$cpue[rates$gear == "D"])
  }
  expect_equal(c(rate(), rate(site_types = "random")), c(1463, 159))
})

test_that("gears are pooled only on request", {
  expect_message(rates <- cpue(random, "year"), "combine_gears")
  expect_equal(rates$gear, c("D", "F"))
  expect_equal(cpue(random, "year", combine_gears = TRUE)$cpue, 13 / 37.25)
})

test_that("rates come in the unit asked for", {
  hourly <- cpue(random)
  rates <- cpue(random, per = c(D = "15 minutes", F = "net-day"))
  expect_equal(c(rates$cpue, rates$se), c(hourly$cpue, hourly$se) * c(0.25, 24))
  expect_equal(rates$effort, hourly$effort)
  expect_equal(rates$unit, c("15 minutes", "net-day"))
  expect_equal(cpue(random, per = "sample")$cpue, c(7 / 4, 3))
  expect_error(cpue(random, per = c(Q = "hour")), "per")
})

test_that("an edit of effort or year is used, and a rule reaches the empty samples", {
  edited <- random
  edited$effort <- edited$effort * 2
  edited$year <- edited$year + 1
  rates <- hush(cpue(edited))
  expect_equal(c(rates$cpue, rates$year), c(cpue(random)$cpue / 2, 2011, 2011))
  edited <- random
  edited$effort[1] <- 1
  expect_message(rates <- cpue(edited), "as read")
  expect_equal(rates$cpue[1], 7 / 2)
  edited$effort <- c(1, 7, 3, 2)
  expect_warning(cpue(edited), "as read")
  edited <- random
  edited$method <- ifelse(edited$gear == "D", "active", "passive")
  expect_equal(hush(cpue(edited, "method"))$samples, c(4, 2))
  edited$crew <- letters[1:4]
  expect_error(cpue(edited, "crew"), "not known")
})

test_that("a season made from the date reaches the empty samples", {
  shad <- hush(read_ltrm(example_file("simulated_ltrm.csv"), "GZSD"))
  dates <- attr(shad, "sampling")$samples$date
  shad$late <- format(shad$date, "%m") > "07"
  rates <- hush(cpue(shad, "late", per = "sample", combine_gears = TRUE))
  expect_equal(rates$samples, as.vector(table(format(dates, "%m") > "07")))
})

test_that("a few species are no proof that zero catches are known", {
  few <- read(export[-4], site_types = "random")
  expect_warning(cpue(few), class = "riverpop_zero_catch_warning")
  expect_no_warning(cpue(few, complete = TRUE))
  many <- c(export[1:2], paste0("2,07/13/2010,LG,D,SCB,0,0,15,SP0", 1:9, ",1"))
  expect_equal(cpue(read(many))$samples, 2)
})

test_that("the stratified mean and its error match the textbook formulas", {
  withr::local_seed(1)
  areas <- c(a = 10, b = 30, c = 60)
  samples <- data.frame(
    sample = 1:30, stratum = names(areas), hours = 0.25, count = c(0, stats::rpois(29, 3))
  )
  rates <- cpue(samples, per = "15 minutes", areas = areas)
  catches <- split(samples$count, samples$stratum)
  expect_equal(rates$cpue, sum(areas / 100 * vapply(catches, mean, 0)))
  expect_equal(rates$se, sqrt(sum((areas / 100)^2 * vapply(catches, var, 0) / 10)))
  expect_warning(cpue(samples, areas = areas[-1]), "no area")
  expect_warning(short <- cpue(samples, per = "15 min", areas = c(areas, d = 5)), "no\\s+sample")
  expect_equal(short, rates)
  pools <- rbind(cbind(samples, pool = "x"), cbind(samples, pool = "y"))
  table <- data.frame(pool = rep(c("x", "y"), each = 3), stratum = names(areas), area = 1)
  table$area[1:3] <- areas
  expect_equal(cpue(pools, areas = table)$cpue, 4 * c(rates$cpue, mean(samples$count)))
})

test_that("an agency's empty nets and other species are samples, on each date", {
  lines <- c(
    "Date,Net,Species,TL,Hours", "2020-05-13,1,Perch,200,2", "2020-05-13,2,Roach,150,2",
    "2020-05-14,1,No catch,,4", "2020-05-14,2,Perch,210,2", "2020-05-14,2,Perch,220,2"
  )
  perch <- survey_of(lines, species = "perch")
  expect_equal(unlist(cpue(perch)[c("samples", "cpue")]), c(samples = 4, cpue = 0.3))
  expect_equal(cpue(perch[3:1, ]), cpue(perch))
  perch$sample <- perch$net
  expect_equal(cpue(perch)$samples, 4)
  expect_warning(cpue(perch[1:2, ]), "run high")
})

case <- function(name) hush(read_survey(case_file(name)))

test_that("the columns taken are named, and effort is in the unit of its header", {
  fish <- case("effort_in_minutes.csv")
  expect_match(words_of(cpue(fish)), "sample from \"run\".*\"effort_min\" \\(minutes\\)")
  expect_equal(unlist(hush(cpue(fish))[c("effort", "cpue")]), c(effort = 0.5, cpue = 6))
  expect_equal(hush(cpue(fish, effort = NA))$cpue, 1)
  hours <- c(shock_time_s = 1 / 3600, net_nights = 24, hauldur = 1 / 60, soak_hrs = 1)
  for (name in names(hours)) {
    table <- stats::setNames(data.frame(1:2, 0:1, 3), c("sample", "count", name))
    expect_equal(hush(cpue(table, per = "hour"))$effort, 6 * hours[[name]], label = name)
  }
})

test_that("the sample and the gear are found, and can be chosen", {
  nets <- case("gear_named_net_type.csv")
  expect_equal(hush(cpue(nets))$cpue, c(4, 20))
  expect_equal(hush(cpue(nets, gear = NA))$cpue, 12)
  names(nets)[names(nets) == "nettype"] <- "how"
  expect_equal(hush(cpue(nets))$how, c("fyke", "seine"))
  neon <- case("neon_cpue.csv")
  expect_equal(hush(cpue(neon, complete = TRUE))$cpue, c(2, 4) / 3)
  expect_no_match(conditionMessage(doubt_of(cpue(neon))), "Read a file")
  table <- data.frame(visit = c(1, 1, 2), site = "A", count = c(1, 2, 0))
  expect_equal(hush(cpue(table, sample = "Visit"))$samples, 2)
  expect_error(cpue(table, sample = "vist"), "visit")
  table$site <- NULL
  expect_equal(hush(eval(str2lang(printed_calls(doubt_of(cpue(table))))))$cpue, 1.5)
})

test_that("an effort with no unit is a question, and is offered the units that could be", {
  table <- data.frame(sample = 1:3, count = 0:2, effort = 10)
  expect_warning(rates <- hush(cpue(table)), class = "riverpop_effort_warning")
  expect_equal(list(rates$cpue, rates$unit), list(0.1, "unit of effort"))
  calls <- printed_calls(doubt_of(cpue(table)))
  rates <- lapply(calls, function(call) expect_no_warning(hush(eval(str2lang(call)))))
  expect_equal(vapply(rates, `[[`, 0, "cpue"), c(6, 0.1, 0.1, 0.1, 1))
  expect_equal(vapply(rates, `[[`, "", "unit"), c("hour", "hour", "net-night", "sample", "sample"))
  expect_no_match(printed_calls(doubt_of(cpue(transform(table, effort = 900)))), "hours|nights")
  expect_warning(expect_equal(hush(cpue(table, per = "net-day"))$cpue, 2.4), "no unit")
  expect_null(doubt_of(cpue(table, per = "sample")))
  names(table)[3] <- "duration"
  expect_equal(hush(eval(str2lang(printed_calls(doubt_of(cpue(table)))[1])))$cpue, 6)
})

test_that("largemouth in Big Hill Reservoir have their known rate and precision", {
  skip_if_not_installed("FSAdata")
  bass <- FSAdata::BGHRfish[FSAdata::BGHRfish$specCode == 118, c("UID", "count")]
  bass <- merge(FSAdata::BGHRsample[c("UID", "effort")], bass, all.x = TRUE)
  bass$count[is.na(bass$count)] <- 0
  rates <- hush(cpue(bass, sample = "UID", effort_unit = "minutes", complete = TRUE))
  expect_equal(round(c(rates$cpue, rates$se, rates$rse), c(1, 3, 2)), c(38.4, 7.392, 19.25))
  expect_equal(rates$samples_needed, 19)
  expect_s3_class(doubt_of(cpue(bass, sample = "UID")), "riverpop_effort_warning")
})
