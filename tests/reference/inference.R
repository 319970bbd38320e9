# The figures in tests/checking/test_inference.py. Run from the project's folder with Rscript.
suppressMessages({library(lmtest); library(sandwich); library(forecast); library(car); library(tseries)})
options(digits = 9)
load <- function(name) read.csv(file.path("data", paste0(name, ".csv")))
barium <- load("barium"); ins <- load("insurance"); us <- load("us_change"); fish <- load("fish")
lagged <- function(v, k) c(rep(NA, k), head(v, length(v) - k))

m <- lm(lchnimp ~ . - month, barium); dummies <- c("befile6", "affile6", "afdec6")
print(linearHypothesis(m, dummies))
hac <- NeweyWest(m, 4, prewhite = FALSE)
print(linearHypothesis(m, dummies, vcov. = hac)); print(waldtest(m, vcov = hac))
for (k in 1:3) print(grangertest(TVadverts ~ Quotes, order = k, data = ins))

exact <- list(reltol = 1e-14)
a <- function(order, rows = 1:198) Arima(us$Consumption[rows], order, xreg = us$Income[rows], optim.control = exact)
large <- a(c(1, 0, 2)); print(lrtest(a(c(1, 0, 0)), large))
print(linearHypothesis(large, c("ma1", "ma2"))); print(fitted(large)[c(1:3, 198)])
print(tail(fitted(Arima(us$Consumption, xreg = us$Income, model = a(c(1, 0, 2), 1:190))), 8))

d <- data.frame(y = fish$rec, y1 = lagged(fish$rec, 1), x5 = lagged(fish$soi, 5), x6 = lagged(fish$soi, 6))
m <- lm(y ~ y1 + x5 + x6, d)
for (g in c("(x5 + x6) / (1 - y1)", "x6 + y1 * x5", "x5 + x6 + y1 * x5")) print(deltaMethod(m, g))
print(sqrt(diag(NeweyWest(lm(y ~ x5 + x6, d), 5, prewhite = FALSE))))
belts <- load("seatbelts"); X <- cbind(belts$PetrolPrice, lagged(belts$PetrolPrice, 1))[-1, ]
print(arima(log(belts$drivers)[-1], c(1, 0, 0), list(order = c(0, 1, 1), period = 12), X, optim.control = exact), digits = 7)

level <- load("lake_huron")$level
print(adf.test(level)); print(kpss.test(level, "Trend"))
level[c(10, 11, 12, 40, 77)] <- NA
print(c(acf(level, 3, na.action = na.pass, plot = FALSE)$acf))
print(c(pacf(level, 3, na.action = na.pass, plot = FALSE)$acf))
ice <- load("icecream"); star <- as.data.frame(lapply(ice, function(v) v[-1] - 0.400926 * v[-30]))
m <- lm(cons ~ price + income + temp, star); print(summary(m)[c("r.squared", "adj.r.squared", "fstatistic")]); print(dwtest(m))
