import { ContainerBuilder } from 'tenon-di';
import { accounts } from './accounts/module.js';
import { activity } from './activity/module.js';
import { invoicing } from './invoicing/module.js';
import { platform } from './platform/module.js';
import { readSettings, Settings } from './platform/settings.js';

/** The whole service. A test can `replace` a part of it, and `tenon check` can load it. */
export default function services(env = process.env): ContainerBuilder {
  return new ContainerBuilder({ scopes: ['tenant'], defaultEager: true })
    .add(Settings, { useValue: readSettings(env) })
    .use(platform)
    .use(accounts)
    .use(invoicing)
    .use(activity);
}
