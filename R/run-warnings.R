# Warnings that a result does not mean what it seems to.

# `escaped` is, for each member, the share of survivors that would have left the
# mesh, and `where` says in which grid row. `lasting` are the values that hold
# for a fish's whole life.
warn_about_mesh <- function(model, values, escaped, where = "", lasting = values) {
  where <- rep_len(where, length(escaped))
  for (name in unique(vapply(with_meshes(model), `[[`, "", "name"))) {
    own <- which(species_of(model) == name)
    i <- own[which.max(c(escaped[own], 0))][1]
    species <- model$species[[if (is.na(i)) own[1] else i]]
    mesh <- species$mesh
    p <- member_values(lasting, species)
    p <- terms_for(p, which.max(p[["growth.linf"]] %||% 1))
    sd <- unlist(values_about(member_values(values, species), "growth.sd")) %||%
      stats::median(life_cycle(species, p, start = FALSE)$growth_sd$columns)
    # A pool of a few old strays says little about the river.
    if (isTRUE(mean(escaped[own]) > 0.01)) {
      warn_too_short(species, p, paste0(
        percent(mean(escaped[own])), " of survivors would have left ", mesh$lower, " to ",
        mesh$upper, " mm",
        where[i], ", and were kept inside."
      ))
    } else {
      warn_about_lost_eggs(females_alone(species), p, min(sd))
    }
    if (mesh$width > min(sd)) {
      caution(
        "The bins of {species$name} are too wide: {pretty_number(mesh$width)} mm,
         against a growth sd of {pretty_number(min(sd))} mm.",
        i = "Use more, as in {.code update(model, {species_prefix(species)}bins =
             {ceiling(2 * (mesh$upper - mesh$lower) / min(sd))})}.",
        class = "riverpop_mesh_warning"
      )
    }
  }
}

# The top of a mesh that would do, at least half as long again.
wider_top <- function(mesh, p) {
  signif(max(1.5 * mesh$upper, 1.05 * settled_length(p, 4), na.rm = TRUE), 2)
}

warn_too_short <- function(species, p, why) {
  mesh <- species$mesh
  top <- wider_top(mesh, p)
  bins <- min(ceiling((top - mesh$lower) / mesh$width - 1e-9), limits[["bins"]])
  prefix <- species_prefix(species)
  call <- sprintf(
    "update(model, %slengths = c(%s, %s), %sbins = %d)", prefix, mesh$lower, top, prefix, bins
  )
  caution(
    "The mesh of {species$name} is too short: {why}",
    i = paste0("Widen it, as in {.code ", call, "}."), class = "riverpop_mesh_warning"
  )
}

# The few fish that grow to the end of a mesh can lay many of the eggs. So follow
# an unfished recruit on the mesh and on a longer one, both in coarse bins.
warn_about_lost_eggs <- function(species, p, sd) {
  mesh <- species$mesh
  if (isTRUE(settled_length(p, 2) <= mesh$upper)) {
    return(invisible())
  }
  bins <- min(mesh$bins, ceiling((mesh$upper - mesh$lower) / sd), 1000)
  width <- (mesh$upper - mesh$lower) / bins
  species[c("stock_recruit", "fisheries")] <- p[c(crowded_growth_settings, "stock.success")] <- NULL
  p <- values_apart(p, fishery_parts)
  longer <- min(ceiling((wider_top(mesh, p) - mesh$lower) / width), 4 * bins)
  wide <- species
  wide$mesh[c("bins", "width", "upper")] <- list(longer, width, mesh$lower + longer * width)
  # A user's own rate need not hold past the mesh.
  long <- unless_refused(life_cycle(wide, p, start = FALSE))
  if (is.null(long)) {
    return(invisible())
  }
  # The core reads as many of each vector as the mesh has bins.
  short <- replace(long, "mesh", list(replace(long$mesh, "bins", bins)))
  lost <- 1 - lone_lifetimes(short)$each$eggs / lone_lifetimes(long)$each$eggs
  if (isTRUE(lost > 0.01)) {
    warn_too_short(species, p, cli::format_inline(
      "ending at {mesh$upper} mm, it cuts off {percent(lost)} of a recruit's lifetime eggs."
    ))
  }
}

# The same from the totals of each member's fish, in one row or several.
warn_about_totals <- function(model, totals, changes = list()) {
  shares <- ifelse(totals$survivors > 0, totals$escaped / totals$survivors, 0)
  warn_about_rows(
    model, at_fastest_growth(model, model_values(model, changes), totals[["linf"]]), shares
  )
}

# The values with the highest `linf` that crowded growth reached, which runs through
# `each` year and then the members. Without it, that of an empty water.
at_fastest_growth <- function(model, values, linf, each = 1) {
  for (m in seq_along(model$species)) {
    names <- paste0(model$species[[m]]$prefix, c("crowding.growth", "growth.linf"))
    if (is.null(values[[names[1]]])) next
    values[[names[2]]] <- if (is.null(linf)) {
      values[[names[2]]] * (1 + values[[names[1]]])
    } else {
      max(linf[rep(seq_along(model$species) == m, each = each)])
    }
  }
  values
}

# For messages: `whose` result is the first that is `bad`, and `where` in a grid. The
# results run through members, then rows.
cell_words <- function(model, bad) {
  size <- length(model$species)
  own <- model$species[[(which(bad)[1] - 1) %% size + 1]]
  rows <- unique((which(bad) - 1) %/% size) + 1
  more <- if (length(rows) > 1) paste(" and", length(rows) - 1, "more")
  list(
    whose = toString(c(own$name, own$pool)),
    where = paste0("", if (length(bad) > size) row_label(rows)(1), more)
  )
}

warn_about_stocking <- function(model, reports) {
  bad <- reports[["backfired"]] > reports[["stockings"]] / 2
  at_first(bad, function(cell, value) {
    caution(
      "Stocking lowers the total recruits of {whose}{where}: under Ricker's form of crowding, the
       stocked young cost more wild ones than they add.",
      i = "If the young do not crowd each other so in your water, use {.fn beverton_holt}, or a
           lower {.arg crowded}.",
      class = "riverpop_stocking_warning", .envir = list2env(cell_words(model, bad))
    )
  })
}

warn_about_quota <- function(fisheries) {
  missed <- which(!(fisheries[["quota_met"]] %||% TRUE))
  if (length(missed) > 0) {
    own <- take_rows(fisheries, missed[which.min(fisheries$year[missed])])
    own$whose <- toString(c(own$species, own$pool, setdiff(own$fishery, "harvest")))
    caution(
      "The quota ({own$whose}) is first not met in year {own$year}, even at the highest
       {.arg rate}, {pretty_number(own$rate)}.",
      i = "The column {.field quota_met} marks such years. For a quota that can last, see
           {.help find_threshold}.",
      class = "riverpop_quota_warning"
    )
  }
}

# `shares` run through members, then rows. Growth is what a mesh must suit, so
# rows that share it are judged together.
warn_about_rows <- function(model, values, shares) {
  size <- length(model$species)
  escaped <- numeric(size)
  where <- character(size)
  for (i in seq_len(size)[isTRUE(max(shares) > 0.01)]) {
    own <- shares[seq.int(i, length(shares), size)]
    p <- member_values(values, model$species[[i]])
    group <- group_index(values_about(varying(p), c("growth", "growth_sd")))
    means <- if (length(group) == 1) mean(own) else rowsum(own, group) / tabulate(group)
    escaped[i] <- max(means)
    if (length(own) > 1) where[i] <- row_label(match(which.max(means), group))(1)
  }
  warn_about_mesh(model, values, escaped, where)
}

warn_about_overflow <- function(species, when) {
  caution(
    "The population of {unique(species)} overflowed {when}, and is reported as Inf.",
    i = "Nothing limits its growth: add crowding, or run fewer years.",
    class = "riverpop_overflow_warning"
  )
}
