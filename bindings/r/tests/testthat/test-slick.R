exported <- function(results, ...) readRDS(quietly(export_slick(results, tempfile(), ...)))
chart <- function(slick, name, slot = "Value") attr(attr(slick, name), slot)

test_that("each value is in its place", {
  results <- run_small(starter())
  slick <- exported(results, mp = c("target", "my_rule"), replicates = 5)
  mps <- chart(slick, "MPs", "Code")
  expect_length(mps, 5)
  table <- performance(results, om = "low_m", mp = mps[3])
  expect_identical(chart(slick, "Quilt")[2, 3, ], table$value[table$om == "low_m"])
  each <- metric_values(results, om = "low_m", mp = mps[3])
  expect_identical(chart(slick, "Boxplot")[4, 2, 3, ], each$value[each$replicate == 4])
  rows <- trajectories(results, c("ssb", "ssb_msy"), om = "low_m", mp = mps[3])
  own <- function(series) rows$value[rows$replicate == 4 & rows$series == series]
  expect_identical(chart(slick, "Timeseries")[4, 2, 3, 1, ], own("ssb") / own("ssb_msy"))
  expect_identical(chart(slick, "Kobe")[4, 2, 3, 1, ], utils::tail(own("ssb") / own("ssb_msy"), 30))
  expect_true(all(chart(slick, "Spider") >= 0 & chart(slick, "Spider") <= 1))
  expect_identical(chart(slick, "OMs", "Preset"), list(Reference = 1:2, Robustness = 3L))
})

test_that("labels reach Slick, with no markup", {
  slick <- exported(run_small(starter(), set = "mp.status_quo.label = '<b>Recent</b> catch'"), mp = "status_quo")
  expect_identical(chart(slick, "MPs", "Label"), "< b>Recent< /b> catch")
  expect_match(chart(slick, "MPs", "Description"), "Keeps the TAC at 100%")
  expect_identical(chart(slick, "Quilt", "Label")[1], "Stock above its limit")
})

test_that("a file with no trajectories is refused", {
  expect_error(exported(run_small(starter(), store = "metrics")), "Store trajectories", class = "shoal_input_error")
})

test_that("it has the structure of Slick's own example, slot by slot", {
  theirs <- new.env()
  suppressWarnings(load(shared_file("WSKJ.rda"), theirs))
  structure_of <- function(value) {
    if (!isS4(value)) return(list(type = typeof(value), dimensions = length(dim(value))))
    slots <- attributes(value)
    c(list(typeof(value), slots$class), lapply(slots[names(slots) != "class"], structure_of))
  }
  slick <- exported(run_small(starter()))
  expect_identical(structure_of(slick), structure_of(theirs$WSKJ))
  expect_named(chart(slick, "OMs", "Factors"), names(chart(theirs$WSKJ, "OMs", "Factors")))
  expect_identical(chart(slick, "Kobe", "Limit"), chart(theirs$WSKJ, "Kobe", "Limit"))
})
