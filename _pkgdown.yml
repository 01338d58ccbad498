template:
  bootstrap: 5

articles:
  - title: Guides
    navbar: ~
    contents: [riverpop, survey, management, stunting-stocking, pools, year-classes, la-grange]
  - title: The published studies
    navbar: Studies
    contents: [shad, shad-carp, walleye]
  - title: Reference
    navbar: Reference
    contents: [methods]

reference:
  - title: Read
    contents:
      [read_survey, read_ltrm, download_ltrm, read_problems, tidy.riverpop_survey, cpue,
       length_frequency]
  - title: Report
    contents: [survey_report, size_structure, relative_weight, species_standards]
  - title: From a survey to a regulation
    contents:
      [regulation, tag_returns, fit_lake, lake_methods, compare_regulations, regulation_report]
  - title: Fit
    contents:
      [fit_growth, fit_tag_growth, fit_maturity, fit_stock_recruit, fit_catch_curve,
       age_length_key, strong_year_ceiling, fit_ipm, fit_methods, fit_comparisons, grouped_fits,
       autoplot.riverpop_fit]
  - title: Without writing R
    contents: [riverpop_app]
  - title: Forecast
    contents:
      [fit_year_classes, year_class_methods, forecast.riverpop_year_class_fit, fit_series,
       series_methods, forecast.riverpop_series_fit, hindcast]
  - title: Build a model
    contents:
      [ipm, leslie, vital_rates, beverton_holt, natural_survival, community, link_pools, parameters,
       update.riverpop_model, add_males, crowd_growth, count_sizes]
  - title: Manage
    contents: [harvest, bag_limit, harvest_rule, stock]
  - title: Published models and data
    contents: [gizzard_shad, walleye, walleye_draws, ltrm_shad, example_files]
  - title: Run
    contents: [project, scan_parameters, draw_parameters, pva, strong_years, hard_years, scenarios]
  - title: Analyse
    contents:
      - per_recruit
      - find_cycle
      - compare_lengths
      - persistence
      - rank_sensitivity
      - starts_with("summary")
      - demography
      - equilibrium
      - invasion_rate
      - sensitivity
      - find_threshold
      - find_optimum
  - title: Plot
    contents:
      - plot.riverpop
      - starts_with("autoplot")
