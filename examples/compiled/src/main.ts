import { ContainerBuilder } from 'tenon-di';
import { Check } from './check.js';
import { Signup } from './signup.js';

async function main(): Promise<void> {
  await using container = new ContainerBuilder()
    .add(Check, {
      useValue: (address) => (address.includes('@') ? undefined : 'no @'),
      multi: true,
    })
    .add(Check, {
      useValue: (address) => (/\s/.test(address) ? 'a space' : undefined),
      multi: true,
    })
    .add(Signup)
    .build({ strict: true });
  for (const address of ['ann@example.com', 'not an address'])
    await container.get(Signup).register(address);
}

void main();
