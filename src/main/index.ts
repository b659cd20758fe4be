import { startDesktop } from './app/desktop/desktop.ts';
import { dataFolder } from './core/installation.ts';

startDesktop(dataFolder());
