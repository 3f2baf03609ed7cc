import { anyNamed, ContainerBuilder } from 'tenon-di';
import { Check } from './check.js';
import { Repository } from './repository.js';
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
    // One registration gives each entity a repository of its own.
    .add(anyNamed(Repository), { lifetime: 'singleton' })
    .add(Signup)
    .build({ strict: true });
  const signup = container.get(Signup);
  for (const address of ['ann@example.com', 'not an address']) await signup.register(address);
  signup.reportFor('May').print();
}

void main();
