# Installs what is missing, and opens the page for those who write no R. Only this computer can
# reach it. Stop it with Ctrl+C.
#
#   Rscript tools/app.R [port]
script <- gsub("~+~", " ", grep("^--file=", commandArgs(), value = TRUE), fixed = TRUE)
source(file.path(dirname(sub("^--file=", "", c(script, "tools/.")[1])), "setup.R"), chdir = TRUE)
suggested <- listed_packages("Suggests")
# The optional ones are for Excel files, Word documents, and work in the background.
install_riverpop(
  required = suggested[c("shiny", "bslib")],
  optional = suggested[c("readxl", "xml2", "officer", "callr")]
)

port <- commandArgs(trailingOnly = TRUE)
shiny::runApp(
  riverpop::riverpop_app(),
  host = "127.0.0.1", port = if (length(port) > 0) as.integer(port[1]),
  # With no browser to open, the address that is printed still works.
  launch.browser = function(address) try(utils::browseURL(address), silent = TRUE)
)
