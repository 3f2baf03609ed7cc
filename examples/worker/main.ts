// A job runner with no HTTP: a scope for each job, inside a scope for each tenant.
import { Consumer } from './consumer.js';
import services from './services.js';

async function main(): Promise<void> {
  const container = services(Number(process.argv[2] ?? 24)).build({ strict: true });
  const signalled = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  await container.start();
  await Promise.race([signalled, container.get(Consumer).idle]);
  await container.dispose({ timeoutMs: 30_000 });
  console.log('Stopped');
}

void main();
