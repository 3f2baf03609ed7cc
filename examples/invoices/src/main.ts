import { DemoAccounts } from './accounts/demo-accounts.js';
import { createApp } from './http/app.js';
import { Logger } from './platform/logger.js';
import { Settings } from './platform/settings.js';
import services from './services.js';

const container = services().build({ strict: true });
const { HOST, PORT } = container.get(Settings);
const log = container.get(Logger);
const app = await createApp(container);

try {
  const url = await app.listen({ host: HOST, port: PORT });
  // Under `npm start`, one Ctrl-C may arrive twice, and a second signal would end the process.
  process.on('SIGINT', () => {});
  if (container.get(DemoAccounts).isEnabled) {
    const draft = { reference: 'order-1', customer: 'Initech', cents: 12_500, dueOn: '2030-01-31' };
    console.error(
      `\ncurl ${url}/invoices -H 'authorization: Bearer acme-accountant' -H 'content-type: application/json' -d '${JSON.stringify(draft)}'\n`,
    );
  }
} catch (err) {
  log.fatal({ err }, 'could not start');
  process.exitCode = 1;
  await app.close();
}
