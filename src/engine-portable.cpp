// The engine, compiled for any processor.
#include "core/engine.h"

#define RIVERPOP_ISA portable
#define RIVERPOP_WIDTH 2
#include "core/lanes/entry.h"

const riverpop::Engine riverpop::portable_engine = RIVERPOP_ENGINE(portable);
