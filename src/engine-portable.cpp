// The engine, compiled for any processor.
#include "core/base/engine.h"

#define RIVERPOP_ISA portable
#define RIVERPOP_WIDTH 2
#include "core/runs/entry.h"

const riverpop::Engine riverpop::portable_engine = RIVERPOP_ENGINE(portable);
