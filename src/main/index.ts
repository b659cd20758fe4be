import { startDesktop } from './app/desktop/desktop.ts';
import { dataFolder } from './base/installation.ts';

startDesktop(dataFolder());
