/* The shared formulas on plain doubles: what Cython includes. */
#pragma once

#include "isa/lanes_scalar.h"

#include "engine/elementary.h"
