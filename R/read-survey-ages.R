# Reads ages, however they are written, as years.

# "Age 2", "II" and "2 yr" as "2"; ">5" as "6+".
age_text <- function(text) {
  text <- sub("^age[ _-]*| ?(years?|yrs?|y)$", "", tolower(text))
  text <- sub("^(yoy|young.of.(the.)?year)$", "0", sub("[ ._-]*plus$", "+", text))
  text <- sub("^(>=|\u2265) ?([0-9]+)$", "\\2+", text)
  over <- grep("^> ?[0-9]{1,3}$", text)
  text[over] <- paste0(as.integer(sub(">", "", text[over])) + 1L, "+")
  roman <- grep("^(x{0,2}(ix|iv|v?i{1,3}|v)|x{1,2})[+]?$", text)
  # Among figures, "x" and "i" are marks.
  if (any(grepl("^(ii|iv)", text[roman])) && !any(grepl("^[1-9][0-9]*$", text))) {
    years <- as.integer(utils::as.roman(toupper(sub("+", "", text[roman], fixed = TRUE))))
    text[roman] <- paste0(years, sub("^[ivx]+", "", text[roman]))
  }
  text
}

# `fish` has the `species` and `length` of each row.
read_ages <- function(sheet, column, unit, fish, dialect, log) {
  header <- sheet$header[column]
  text <- sheet$cells[[column]]
  age <- read_measured(sheet, column, "age", dialect, log, \(x) sub(" *\\+$", "", age_text(x)))
  unit <- unit %||% header_unit(header, "age")
  aged <- !is.na(age)
  if (is.null(unit) && any(aged)) check_assumed_years(age[aged], take_rows(fish, aged), header)
  plus <- is_plus_group(age, aged & endsWith(on_distinct(text, age_text), "+"), fish$species)
  log(sheet, plus, "kept", "plus group, given its lowest age")
  if (identical(unit, "european")) {
    age <- rowSums(european_winters(age)) + 1
    fail_at_cells(sheet, column, list(which(aged & is.na(age))), "is not a European age like 1.2")
  } else {
    age <- age / (1 / unit_sizes$age[[unit %||% "years"]])
  }
  list(
    values = c(list(age = age), if (any(plus)) list(plus_group = plus)),
    unit = unit %||% "years", assumed = is.null(unit),
    says = paste0(quoted(header), if (!is.null(unit) && unit != "years") paste0(" (", unit, ")"))
  )
}

# "2+" is also the usual way to write two full years. So the oldest age is a plus
# group only where younger ones are mostly written without the sign.
is_plus_group <- function(age, signed, species) {
  group <- group_index(list(species))
  oldest <- stats::ave(replace(age, is.na(age), -1), group, FUN = max)
  younger <- !is.na(age) & age < oldest
  # "0+" is written even by those who sign no other age.
  if (any(younger & age > 0)) younger <- younger & age > 0
  share <- stats::ave(younger & signed, group, FUN = sum) / stats::ave(younger, group, FUN = sum)
  share[is.nan(share)] <- if (any(younger)) mean(signed[younger]) else all(signed[!is.na(age)])
  signed & age > 0 & age == oldest & share <= 0.5
}

# Winters in fresh water and at sea, from 1.2 or from 12.
european_winters <- function(age) {
  code <- if (all(age %% 1 == 0, na.rm = TRUE) && any(age > 10, na.rm = TRUE)) age else 10 * age
  code <- replace(round(code), abs(code - round(code)) > 1e-6 | code > 99, NA)
  data.frame(fresh = code %/% 10, sea = code %% 10)
}

# Fractional ages can look like European ones. But then a tenth adds a tenth of a
# year's growth, where a winter at sea adds more than one in the river.
looks_european <- function(age, fish) {
  parts <- european_winters(age)
  salmon <- any(cells_match(fish$species, salmon_words))
  sized <- !is.na(fish$length)
  if (anyNA(parts$sea) || any(parts$fresh > 5 | parts$sea > 6) || mean(parts$sea == 0) > 0.3) {
    FALSE
  } else if (all(age %% 1 == 0)) {
    min(age) > 10 && (salmon || length(age) > 11 && all(1:2 %in% parts$fresh))
  } else if (sum(sized) > 2) {
    gain <- stats::coef(stats::lm(fish$length ~ sea + fresh, parts, subset = sized))
    !all(parts$sea %in% c(0, 5)) && stats::median(fish$length[sized]) > 250 &&
      (if (is.na(gain[2])) salmon else gain[2] >= 0.4 * max(gain[3], 0, na.rm = TRUE))
  } else {
    !all(parts$sea %in% c(0, 5)) && (salmon || max(parts$fresh) <= 3 && any(diff(parts$sea) != 0))
  }
}

salmon_words <- "salmon|chinook|sockeye|coho|chum|steelhead|oncorhynchus|salar|sea.?trout"

check_assumed_years <- function(age, fish, header) {
  if (looks_european(age, fish)) {
    labels <- c("If so, to add the two and one more", "If the ages are in years")
    refuse(
      "Ages such as {utils::head(unique(age), 3)} under {.val {header}} may be salmon ages: winters
       in fresh water, and then at sea.",
      cures = setNames(unit_cures(c("european", "years"), "age"), labels), about = "age"
    )
  }
  small <- isTRUE(stats::median(fish$length[age > 45]) < 250) && mean(age > 45) > 0.1
  by_halves <- length(unique(age)) > 3 && all(age %% 6 == 0)
  if (max(age) > 210 || small || by_halves) {
    coded <- max(age) > 210 && max(age[age < max(age)], 0) < 100
    refuse(
      "{.val {header}} gives no unit, and ages up to {pretty_number(max(age))} may not be years.",
      cures = c(
        if (coded) list("If that age means missing" = list(na = as.character(max(age)))),
        unit_cures(c("months", "days", "weeks", "years"), "age")
      ),
      about = "age"
    )
  }
}
