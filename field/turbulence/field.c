#include "spindrift/field.h"
