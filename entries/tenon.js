#!/usr/bin/env node
// Not in dist, since a package manager may link the command before it builds a git checkout.
require('../dist/run.js');
