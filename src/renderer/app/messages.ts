import { counted } from '../ui/messages.ts';

export const messages = {
  product: 'Weir',
  title: (name: string | undefined): string => (name ? `${name} – Weir` : 'Weir'),
  phases: { starting: 'Starting', running: 'Running', paused: 'Paused', stopping: 'Stopping', stopped: 'Stopped' },
  pausedByFailure: 'Paused by an error',
  stoppedByFailure: 'Failed',
  problems: (count: number): string => counted(count, 'problem'),
  pastRun: (moment: string): string => `Recorded run · ${moment}`,
  every: (interval: string): string => `every ${interval}`,

  run: 'Run',
  runHint: 'Run from the last checkpoint (Ctrl+Enter)',
  mendFirst: 'Mend its problems first',
  pause: 'Pause',
  resume: 'Resume',
  toggleHint: 'Ctrl+Enter',
  step: 'Step',
  stepHint: 'Run one batch of a paused pipeline',
  stop: 'Stop',
  stopHint: 'Finish what was received, and stop',
  stopNow: 'Stop now',
  stopNowHint: 'Stop without finishing the batch',
  startOver: 'Start over…',
  startOverHint: 'Forget the checkpoint and run from the beginning',
  backToFile: 'Back to the pipeline',
  openItsFile: 'Open its file',

  freshTitle: (name: string): string => `Start ${name} over?`,
  freshBody:
    'Weir forgets this pipeline’s checkpoint: how far it has read, its state and its windows. Records may be read and written a second time. The history is kept.',
  freshAction: 'Start over',
  trustTitle: (file: string): string => `Trust ${file}?`,
  trustBody:
    'A pipeline holds code, which runs with your rights: it can read and change your files and use the network. Run it only if you trust where it came from. Weir asks again if the file changes.',
  trustAction: 'Trust and run',

  pausedBecause: 'Paused by an error. Resume tries again. To use an edit, Stop and Run.',
  stoppedBecause: 'Stopped by an error.',
  changedWhileRunning: 'The file has changed since this run began. Stop and Run to use the change.',
  dismiss: 'Dismiss',
  connectionLost:
    'The connection to Weir is lost. Trying again… If you restarted “weir serve”, open the address that it printed.',

  sidebar: 'Sidebar',
  pipelines: 'Pipelines',
  open: 'Open a pipeline file',
  openAction: 'Open',
  pathLabel: 'The full path of a NAME.weir.json file on this computer',
  topics: 'Topics · embedded',
  browseTopics: 'Browse topics and connections',
  noBroker: 'The broker starts when it is first needed.',
  noTopics: 'None yet. Writing to a topic creates it.',
  topic: (partitions: number, records: number): string =>
    `${counted(partitions, 'partition')}, ${counted(records, 'record')}`,
  examples: 'Examples',

  notRunning: 'Not running',
  awaitingBatch: 'Waiting for the first batch',
  checkpoint: (time: string): string => `Checkpoint ${time}`,
  broker: (address: string): string => `Broker ${address}`,
  sharedBroker: 'Another Weir process hosts it.',
  historySize: (size: string): string => `History ${size}`,
};
