#!/usr/bin/env node
require('@tenon-di/cli/run');
