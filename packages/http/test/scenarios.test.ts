import { scenarios } from './scenarios';
import { servers } from './servers';

describe.each(servers)('$name', scenarios);
