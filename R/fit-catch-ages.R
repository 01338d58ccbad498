# The age classes of a catch curve, and which of them it uses.

# The years from one age class to the next, or NA if these ages are not classes,
# as when they carry the day of capture. `table` has each `age`, in order, and its
# `catch`.
class_width <- function(table) {
  gaps <- diff(table$age)
  if (are_whole(gaps)) {
    # A few fish may fall on every other age by chance.
    wide <- length(gaps) > 2 && sum(table$catch) > 50 && are_whole(gaps / min(gaps))
    return(if (wide) max(round(min(gaps)), 1) else 1)
  }
  steps <- c(0, cumsum(round(gaps / min(gaps))))
  width <- sum(gaps) / max(steps)
  even <- all(abs(table$age - table$age[1] - width * steps) < 0.1 * width)
  # True classes leave few holes, short of the oldest fish.
  last <- which.max(cumsum(table$catch) >= 0.99 * sum(table$catch))
  if (even && last / (steps[last] + 1) > if (width > 0.24) 0.8 else 0.95) width else NA
}

are_whole <- function(x) {
  all(abs(x - round(x)) < 1e-6)
}

catch_at_age <- function(rows) {
  plain_table(list(
    age = sort(unique(rows$x)), catch = as.vector(rowsum(rows$y * rows$weights, rows$x))
  ))
}

# The rows with their ages as classes, and the `width` of those. Any plus group is
# taken out, as `plus`: its lowest `age`, and its `catch`.
in_age_classes <- function(rows) {
  marked <- (rows$data[["plus_group"]] %||% logical(length(rows$x))) %in% TRUE
  rows$width <- class_width(catch_at_age(rows))
  if (is.na(rows$width)) {
    tell(
      "Rounded the ages down to whole years, as their decimals do not form even classes.",
      i = "For narrower classes, round them yourself, as in {.code ~ floor(4 * age) / 4}."
    )
    rows[c("x", "width")] <- list(floor(rows$x + 1e-9), 1)
  }
  # Pooled surveys may start their plus groups at different ages. The lowest holds for all.
  older <- rows$x >= min(rows$x[marked], Inf)
  if (any(older) && !all(older)) {
    rows$plus <- list(age = min(rows$x[older]), catch = sum((rows$y * rows$weights)[older]))
    rows[c("x", "y", "weights")] <- take_rows(rows[c("x", "y", "weights")], !older)
    rows$data <- rows$data[!older, ]
  }
  rows
}

# The rows of `table` that are fitted. `absent` are the chosen ages that it lacks,
# and that count as catches of 0.
descending_limb <- function(table, ages, method, absent) {
  if (is.null(ages)) {
    caught <- table$age[table$catch > 0]
    used <- table[table$age >= table$age[which.max(table$catch)] & table$age <= max(caught, 0), ]
    if (nrow(used) > 0) {
      tell(
        "Using the descending limb, ages {pretty_number(min(used$age))} to
         {pretty_number(max(used$age))}. {.arg ages} sets others.",
        i = if (method == "chapman_robson" && nrow(used) > 2) {
          "Smith et al. (2012) start this method one age past the peak, at age
           {pretty_number(used$age[2])}."
        }
      )
    }
  } else {
    if (length(absent) > 0) tell("{.arg data} has no catch of age {toString(absent)}.")
    used <- table[is_among(table$age, ages), ]
    if (method == "chapman_robson") used <- rbind(used, list(age = absent, catch = 0 * absent))
    used <- used[order(used$age), ]
  }
  needed <- if (method == "chapman_robson") 2 else 3
  if (sum(used$catch > 0) < needed) {
    fail(
      "This method needs catches at {needed} or more ages, and the chosen {.arg ages} have
       {sum(used$catch > 0)}.",
      i = "The catches are
           {paste(pretty_number(table$catch), 'at age', pretty_number(table$age))}.",
      i = if (nrow(table) > 3 && which.max(table$catch) == nrow(table)) {
        "If the oldest age holds all older fish, mark it {.code TRUE} in a column
         {.field plus_group}."
      }
    )
  }
  if (method == "chapman_robson" || all(used$catch > 0)) {
    return(used)
  }
  tell("Left out age {toString(used$age[used$catch == 0])}: a zero catch has no logarithm.")
  used[used$catch > 0, ]
}

# As %in%, but 0.3 matches 0.1 + 0.2.
is_among <- function(ages, others) {
  round(as.double(ages), 6) %in% round(as.double(others), 6)
}
