# The stable distribution and reproductive value of every class and pool, as users see them.
# src/core/long-run/structure.h finds them.

stable_structure <- function(members, inputs, lambda) {
  out <- core_structure(inputs, lambda, vector_engine())
  size <- inputs$mesh$bins
  each <- function(f) vapply(inputs$pools, f, 0)
  fish <- shares_of(matrix(out$fish, size))
  eggs <- matrix(vapply(inputs$pools, function(cycle) drop(cycle$eggs$columns), fish[, 1]), size)
  hatch <- sweep(eggs, 2, each(function(cycle) cycle$fertility * cycle$age0_survival), `*`)
  natal <- shares_of(colSums(hatch * fish))
  scale <- if (sum(out$worth * natal) > 0) 1 / sum(out$worth * natal) else 0
  later <- scale * matrix(out$later, size)
  value <- (later + sweep(hatch, 2, scale * out$worth, `*`)) / max(lambda, 1e-12)
  egg <- scale * sum(natal * out$worth * each(function(cycle) cycle$age0_survival))
  table <- stack_rows(unlist(recursive = FALSE, lapply(seq_along(members), function(i) {
    member <- members[[i]]
    cycle <- inputs$pools[[i]]
    laid <- fish[, i] * eggs[, i]
    stable <- drop(reported_fish(member, cycle, fish[, i, drop = FALSE], sum(laid)))
    Map(function(rows, shown) {
      own <- reported_values(member, cycle, value[rows, i], later[rows, i], egg)
      sex <- if (!is.null(member$males)) if (rows[1] == 1) "female" else "male"
      c(
        lapply(c(pool = member$pool, sex = sex), rep, length(shown)), own[1],
        list(stable = stable[shown]), own[2],
        list(egg_share = laid[rows][seq_along(shown)] * cycle$fertility)
      )
    }, sex_rows(member, size), sex_rows(member, length(stable)))
  })))
  table[c("stable", "egg_share")] <- lapply(table[c("stable", "egg_share")], shares_of)
  table
}

# The same for a fish of either sex.
over_sexes <- function(table, inputs) {
  if (!"sex" %in% names(table)) {
    return(table)
  }
  both <- take_rows(table[names(table) != "sex"], table$sex == "female")
  males <- take_rows(table, table$sex == "male")
  by_pool <- function(sex) matrix(sex$stable, ncol = length(inputs$pools))
  share <- c(male_share(by_pool(both), by_pool(males), vapply(inputs$pools, `[[`, 0, "share")))
  value <- (1 - share) * both$reproductive_value + share * males$reproductive_value
  replace(both, c("stable", "reproductive_value"), list(both$stable + males$stable, value))
}
