import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { withServer } from '../lib/processes.js';

export const servers = [
  'Fastify, bare',
  'Fastify, a scope by hand',
  'Fastify, Tenon',
  'Fastify, Tenon with ambient',
  'Fastify, @fastify/awilix',
  'Express, bare',
  'Express, a scope by hand',
  'Express, Tenon',
  'Express, Tenon with ambient',
  'Hono, bare',
  'Hono, a scope by hand',
  'Hono, Tenon',
  'Hono, Tenon with inject',
  'Hono, Tenon with ambient',
  'Hono, @inferdi/hono',
];

const CONNECTIONS = 50;
const REQUEST = 'GET / HTTP/1.1\r\nHost: localhost\r\n\r\n';
/** The last byte of a right answer, which occurs nowhere else in it. */
const END = '}'.charCodeAt(0);

/**
 * Keeps `depth` requests under way on each connection for a time, and counts the answers. A load
 * generator that parses HTTP in JavaScript is slower than Fastify, and would hide what is measured.
 */
async function load(port, depth, milliseconds) {
  const requests = Buffer.from(REQUEST.repeat(depth));
  const deadline = performance.now() + milliseconds;
  let answers = 0;
  const connection = () =>
    new Promise((resolve, reject) => {
      let due = depth;
      const callback = (length, buffer) => {
        const chunk = buffer.subarray(0, length);
        for (let at = chunk.indexOf(END); at >= 0; at = chunk.indexOf(END, at + 1)) due--;
        if (due > 0) return;
        answers += due = depth;
        if (performance.now() > deadline) socket.end();
        else socket.write(requests);
      };
      const socket = connect({
        port,
        host: '127.0.0.1',
        noDelay: true,
        timeout: 10_000,
        onread: { buffer: Buffer.alloc(8192), callback },
      });
      socket.on('timeout', () => socket.destroy(new Error('The server gave no answer.')));
      socket.on('error', reject).on('close', resolve).write(requests);
    });
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return answers;
}

/** Starts each server in a process of its own, and calls `use` with them all. */
const withServers = ([label, ...others], use, started = []) =>
  label === undefined
    ? use(started)
    : withServer(new URL('route-server.js', import.meta.url), [label], (port, state) =>
        withServers(others, use, [...started, { label, port, state, total: 0 }]),
      );

/**
 * Requests a second by label and pipelining depth. The servers take turns of a quarter second, so
 * that a change in the machine's speed reaches all of them alike.
 */
export const throughput = (labels, turns) =>
  withServers(labels, async (started) => {
    const rates = {};
    for (const server of started) {
      const response = await fetch(`http://127.0.0.1:${server.port}/`);
      assert.deepEqual(await response.json(), { hello: 'world', ok: true });
      server.total = 1 + (await load(server.port, 1, 1500)) + (await load(server.port, 10, 1000));
      rates[server.label] = { 1: [], 10: [] };
    }
    for (const depth of [1, 10]) {
      for (let turn = 0; turn < turns; turn++) {
        for (const server of started) {
          const start = performance.now();
          const answers = await load(server.port, depth, 250);
          rates[server.label][depth].push((answers * 1000) / (performance.now() - start));
          server.total += answers;
        }
      }
    }
    await sleep(50);
    for (const { state, total } of started)
      assert.deepEqual(await state(), { made: total, disposed: total });
    return rates;
  });
