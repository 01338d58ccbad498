source(system.file("bench", "simulate-ages.R", package = "riverpop"), local = TRUE)
