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
enum { RS_U, RS_U_REFERENCE_COUNT };
/* A correlation, a ratio, the reference's count beside a distance, or counts packed into one. */
enum { RS_ONLY_DETAIL };
/* One sample of Welch's test, whose mean is pivot + offset. */
enum { RS_PIVOT, RS_OFFSET, RS_COUNT };
/* These are private. A tail may need another size than the count, and the shift test's a kurtosis. */
enum { RS_TAIL_SIZE = 3, RS_TAIL_KURTOSIS };
/* A standard error that depends on the null value: were that less by d, its square would be
   (stderr^2 + 2 d stderr * tilt + d^2 curvature). A correlation keeps the standard error too. */
enum { RS_CORRELATION_STDERR = 1, RS_TILT = RS_TAIL_SIZE + 1, RS_CURVATURE, RS_MAX_DETAILS };
/* The vector loops write no more than these. */
enum { RS_LOOP_DETAILS = RS_TAIL_SIZE + 1 };
