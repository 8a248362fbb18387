/* The place of each detail among a test's results, as its stream class declares them. */
#pragma once

/* Tests of a mean, or of a difference of means. */
enum { RS_ESTIMATE, RS_STDERR, RS_REFERENCE_COUNT, RS_R_SQUARED = RS_REFERENCE_COUNT };
/* A line. Engle and Granger's test has the details of a unit root after its first two. */
enum { RS_SLOPE, RS_INTERCEPT, RS_COEFFICIENT_STDERR, RS_RESIDUAL_ROOT = RS_COEFFICIENT_STDERR };
enum { RS_LEVEL_COEFFICIENT, RS_LAGS_USED };
enum { RS_SKEWNESS, RS_EXCESS_KURTOSIS };
enum { RS_ABOVE, RS_BELOW };
enum { RS_RUNS, RS_RUNS_ABOVE, RS_RUNS_BELOW };
/* The last is private, and negative where there are ties. */
enum { RS_W_PLUS, RS_W_MINUS, RS_SIGNED_RANK_SUM, RS_UNTIED_COUNT };
/* The second is private: the standard error of Kendall's sum. */
enum { RS_TAU, RS_SUM_STDERR };
/* The last is private: n times one less the predictor's autoregressive coefficient. */
enum { RS_PREDICTIVE_SLOPE, RS_PREDICTIVE_STDERR, RS_SHOCK_CORRELATION, RS_REVERSION };
enum { RS_U, RS_U_REFERENCE_COUNT };
/* A correlation, a ratio, the reference's count beside a distance, or counts packed into one. */
enum { RS_ONLY_DETAIL };
/* One sample of Welch's test, whose mean is pivot + offset. */
enum { RS_PIVOT, RS_OFFSET, RS_COUNT };
/* The rest are private. A tail may need another size than the count. */
enum { RS_TAIL_SIZE = RS_REFERENCE_COUNT + 1 };
/* The shift test's tail needs a kurtosis. A standard error of Welch's that has lost digits to underflow
   keeps them in the last, times a power of two. */
enum { RS_TAIL_KURTOSIS = RS_TAIL_SIZE + 1, RS_MAGNIFIED_STDERR };
/* In robust tests, a standard error that depends on the null value: were that less by d, its square would be
   (stderr^2 + 2 d stderr * tilt + d^2 curvature). A correlation keeps the standard error too. */
enum { RS_CORRELATION_STDERR = 1, RS_TILT = RS_TAIL_SIZE + 1, RS_CURVATURE, RS_MAX_DETAILS };
/* The vector loops write no more than these, and those of moments always write so many. */
enum { RS_LOOP_DETAILS = RS_TAIL_SIZE + 1, RS_MOMENT_DETAILS = RS_STDERR + 1 };
