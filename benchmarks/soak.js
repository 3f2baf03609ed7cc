// Sends requests to each adapter over loopback, 200 at a time, and cuts a fifth of them off.
// The servers run with compression and tracing. Then it does the like for tenants.
// Usage: node benchmarks/soak.js [requests] [seed]
import { Agent, request } from 'node:http';
import { createGunzip } from 'node:zlib';
import '../test/companions/install.mjs';
import { withServer } from './lib/processes.js';
import { soakTenants } from './tenants.js';

const [total = 100_000, seed = 1] = process.argv.slice(2).map(Number);
const CONCURRENCY = 200;
const WARM_UP = 5000;
const MAX_GROWTH_MB = 5;

let state = seed;
/** A linear congruential generator: the same cuts for the same seed. */
const random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;

function send(port, agent, user, tally) {
  const body = JSON.stringify({ wait: Math.floor(random() * 8) });
  const [isCut, moment] = [random() < 0.2, random()];
  return new Promise((resolve) => {
    const outgoing = request({
      host: '127.0.0.1',
      port,
      agent,
      method: 'POST',
      timeout: 30_000,
      headers: { user, 'content-type': 'application/json', 'accept-encoding': 'gzip' },
    });
    const finish = (text) =>
      resolve(void (text !== `${user} ${user}` && !(isCut && text === undefined) && tally.wrong++));
    outgoing.on('error', () => finish()).on('timeout', () => outgoing.destroy());
    outgoing.on('response', (response) =>
      response
        .compose(createGunzip())
        .toArray()
        .then(
          (chunks) => finish(chunks.join('')),
          () => finish(),
        ),
    );
    if (!isCut) return void outgoing.end(body);

    // A quarter of the cuts come in the middle of the upload, and the rest some time after it.
    tally.cut++;
    const cutSoon = () => setTimeout(() => outgoing.destroy(), moment * 10);
    if (moment < 0.25) outgoing.write(body.slice(0, 3), cutSoon);
    else outgoing.end(body, cutSoon);
  });
}

async function load(port, count, tally) {
  const agent = new Agent({ keepAlive: true });
  let sent = 0;
  const client = async () => {
    while (sent < count) await send(port, agent, `user${sent++}`, tally);
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, client));
  agent.destroy();
}

for (const adapter of ['express4', 'express', 'fastify', 'hono']) {
  await withServer(
    new URL('http/soak-server.js', import.meta.url),
    [adapter],
    async (port, serverState) => {
      const tally = { cut: 0, wrong: 0 };
      await load(port, WARM_UP, tally);
      const warm = await serverState();
      await load(port, total, tally);
      const { heap, ...counts } = await serverState();
      const growthMb = (heap - warm.heap) / 2 ** 20;
      const isSound =
        counts.opened === counts.disposed &&
        counts.opened >= WARM_UP + total - tally.cut &&
        counts.handlerSpans >= WARM_UP + total - tally.cut &&
        counts.usedAfterDisposal + counts.errors + tally.wrong === 0 &&
        Math.abs(growthMb) < MAX_GROWTH_MB;
      console.log(
        isSound ? 'ok' : 'FAILED',
        adapter,
        JSON.stringify({ ...counts, ...tally, growthMb: +growthMb.toFixed(2) }),
      );
      if (!isSound) process.exitCode = 1;
    },
  );
}

const tenants = await soakTenants(total, random);
console.log(tenants.isSound ? 'ok' : 'FAILED', 'tenants', JSON.stringify(tenants.counts));
if (!tenants.isSound) process.exitCode = 1;
