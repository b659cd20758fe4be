import type { TaskReport } from '../../../shared/history/history.ts';
import type { Fields } from './events.ts';

const MAX_TASKS = 200;

interface Task {
  stage: number;
  launched: number;
  finished: number;
}

/** The first tasks of a batch's jobs. */
export class BatchTasks {
  /** How many more there were. */
  more: number | undefined;
  private readonly tasks: Task[] = [];

  add({ 'Stage ID': stage, 'Task Info': info }: Fields<'SparkListenerTaskEnd'>): void {
    if (this.tasks.length >= MAX_TASKS) this.more = (this.more ?? 0) + 1;
    else this.tasks.push({ stage, launched: info['Launch Time'], finished: info['Finish Time'] });
  }

  /** Spark does not say which core ran a task, so each is put on the first that is free. */
  reports(batchStart: number, cores: number): TaskReport[] {
    const freeAt: number[] = [];
    return this.tasks
      .sort((a, b) => a.launched - b.launched)
      .map(({ stage, launched, finished }) => {
        let core = freeAt.findIndex((time) => time <= launched);
        // The driver may hear of a task's end only after it has launched the next on that core.
        if (core < 0) core = freeAt.length < (cores || Infinity) ? freeAt.length : freeAt.indexOf(Math.min(...freeAt));
        freeAt[core] = finished;
        const [start, duration] = [Math.max(0, launched - batchStart), Math.max(0, finished - launched)];
        // Not a message: a stored id, under Spark's own name for the stage.
        return { node: `stage ${stage}`, core, start, duration };
      });
  }
}

/** Finds a task's batch by its stage, for as long as the job that holds the stage runs. */
export class RunningJobs {
  private readonly jobs = new Map<number, { stages: number[]; tasks: BatchTasks }>();
  private readonly stages = new Map<number, BatchTasks>();

  started({ 'Job ID': job, 'Stage IDs': stages }: Fields<'SparkListenerJobStart'>, tasks: BatchTasks): void {
    this.jobs.set(job, { stages, tasks });
    for (const stage of stages) this.stages.set(stage, tasks);
  }

  taskEnded(task: Fields<'SparkListenerTaskEnd'>): void {
    this.stages.get(task['Stage ID'])?.add(task);
  }

  ended(job: number): void {
    const { stages = [], tasks } = this.jobs.get(job) ?? {};
    for (const stage of stages) if (this.stages.get(stage) === tasks) this.stages.delete(stage);
    this.jobs.delete(job);
  }
}
