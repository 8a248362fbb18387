/* The shared formulas on plain doubles: what Cython includes. */
#pragma once

#include "lanes_scalar.h"

#include "distributions.h"
#include "overlap.h"
#include "ranks.h"
#include "tick.h"
