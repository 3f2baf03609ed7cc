// The public entry points, as the two packages' manifests list them.
import { readFileSync } from 'node:fs';
import { behind } from '../build/layout.mjs';

const pathsOf = (folder) =>
  Object.keys(JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')).exports)
    .filter((path) => path !== './package.json')
    .map((path) => path.slice(1));

/** `name` is what users import, and `workspace` the entry of a workspace that is behind it. */
export const ENTRIES = [
  ...pathsOf('.').map((path) => ({
    name: `tenon-di${path}`,
    workspace: behind(path.slice(1) || 'index'),
  })),
  ...pathsOf('packages/compiler').map((path) => ({
    name: `@tenon-di/compiler${path}`,
    workspace: `@tenon-di/compiler${path}`,
  })),
];
