import { commands } from './cli/commands.ts';
import { runShell } from './cli/shell/prompt-loop.ts';

void runShell({
  open: async () => (await import('./app/commands.ts')).open,
  serve: async () => (await import('./app/commands.ts')).serve,
  ...commands,
});
