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
  age <- read_measured(sheet, column, "age", dialect, log, function(text) {
    sub(" *\\+$", "", age_text(text))
  })
  unit <- unit %||% header_unit(header, "age")
  assumed <- is.null(unit)
  if (assumed) check_assumed_years(age, fish, header)
  plus <- on_distinct(sheet$cells[[column]], function(text) endsWith(age_text(text), "+"))
  plus <- is_plus_group(age, plus & !is.na(age), fish$species)
  log(sheet, plus, "kept", "plus group, given its lowest age")
  if (identical(unit, "european")) {
    parts <- european_parts(age)
    odd <- which(!is.na(age) & is.na(parts$sea))
    if (length(odd) > 0) {
      fail_at_cell(
        sheet, column, odd[1], "is not a European age such as 1.2",
        list("If such cells mean missing" = list(na = unique(sheet$cells[[column]][odd])))
      )
    }
    age <- parts$fresh + parts$sea + 1
  } else {
    age <- age / (1 / unit_sizes$age[[unit %||% "years"]])
  }
  list(
    values = c(list(age = age), if (any(plus)) list(plus_group = plus)),
    unit = unit %||% "years", assumed = assumed,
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
european_parts <- function(age) {
  code <- if (all(age %% 1 == 0, na.rm = TRUE) && any(age > 10, na.rm = TRUE)) age else 10 * age
  code <- replace(round(code), abs(code - round(code)) > 1e-6 | code > 99, NA)
  list(fresh = code %/% 10, sea = code %% 10)
}

# Fractional ages can look like European ones. But then a tenth adds a tenth of a
# year's growth, where a winter at sea adds more than one in the river.
looks_european <- function(age, fish) {
  parts <- european_parts(age)
  if (anyNA(parts$sea) || any(parts$fresh > 5 | parts$sea > 6) || mean(parts$sea == 0) > 0.3) {
    return(FALSE)
  }
  salmon <- any(grepl(
    "salmon|chinook|sockeye|coho|chum|steelhead|oncorhynchus|salar|sea.?trout",
    tolower(unique(fish$species))
  ))
  if (all(age %% 1 == 0)) {
    return(min(age) > 10 && (salmon || length(age) > 11 && all(1:2 %in% parts$fresh)))
  }
  if (all(parts$sea %in% c(0, 5)) || length(unique(parts$sea)) == 1 && !salmon) {
    return(FALSE)
  }
  grows_at_sea(parts, fish$length, salmon)
}

grows_at_sea <- function(parts, length, salmon) {
  sized <- !is.na(length)
  if (sum(sized) < 3) {
    return(salmon || max(parts$fresh) <= 3)
  }
  slopes <- stats::lm.fit(cbind(1, parts$sea, parts$fresh)[sized, ], length[sized])$coefficients
  stats::median(length[sized]) > 250 && !isTRUE(slopes[2] < 0.4 * max(slopes[3], 0, na.rm = TRUE))
}

check_assumed_years <- function(age, fish, header) {
  fish <- take_rows(fish[c("species", "length")], !is.na(age))
  age <- age[!is.na(age)]
  if (length(age) == 0) {
    return(invisible())
  }
  if (looks_european(age, fish)) {
    refuse(
      "Ages such as {utils::head(unique(age), 3)} under {.val {header}} may be salmon ages: winters
       in fresh water, and then at sea.",
      cures = c(
        list("If so, to add the two and one more" = for_role("european", "units", "age")),
        unit_cures("years", "age")
      ),
      about = "age"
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
