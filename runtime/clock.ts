/** Something that waits for a moment of capture time. Connections are their own timers, which saves an object each. */
export abstract class Timer {
  /** Its place in the clock's heap, or -1 when it is not scheduled. */
  heapIndex = -1;

  abstract fire(): void;
}

/** Capture time, which only packets move, and the timers that wait on it in a binary heap. */
export class Clock {
  /** Seconds since the epoch: the latest time on any packet so far. Like Zeek's, it is never less than 1. */
  now = 1;
  private readonly timers: Timer[] = [];
  private readonly deadlines: number[] = [];

  /** Moves time forward, never back, and fires the timers that are due. */
  advance(time: number): void {
    if (time <= this.now) return;
    this.now = time;
    while (this.timers.length > 0 && this.deadlines[0] <= time) {
      const timer = this.timers[0];
      this.cancel(timer);
      timer.fire();
    }
  }

  /** Runs postponed work with the clock showing the time that the work belongs to. */
  asOf(time: number, work: () => void): void {
    const now = this.now;
    this.now = time;
    work();
    this.now = now;
  }

  /** Sets or moves a timer. */
  schedule(timer: Timer, deadline: number): void {
    this.settle(timer, deadline, timer.heapIndex < 0 ? this.timers.length : timer.heapIndex);
  }

  cancel(timer: Timer): void {
    const index = timer.heapIndex;
    if (index < 0) return;
    timer.heapIndex = -1;
    const last = this.timers.pop() as Timer;
    const deadline = this.deadlines.pop() as number;
    if (last !== timer) this.settle(last, deadline, index);
  }

  /** Puts a timer in the heap, moving up or down from the vacant `index` to where it belongs. */
  private settle(timer: Timer, deadline: number, index: number): void {
    const { timers, deadlines } = this;
    for (let parent = (index - 1) >> 1; index > 0 && deadlines[parent] > deadline; parent = (index - 1) >> 1) {
      this.place(timers[parent], deadlines[parent], index);
      index = parent;
    }
    for (let child = 2 * index + 1; child < timers.length; child = 2 * index + 1) {
      if (child + 1 < timers.length && deadlines[child + 1] < deadlines[child]) child++;
      if (deadlines[child] >= deadline) break;
      this.place(timers[child], deadlines[child], index);
      index = child;
    }
    this.place(timer, deadline, index);
  }

  private place(timer: Timer, deadline: number, index: number): void {
    this.timers[index] = timer;
    this.deadlines[index] = deadline;
    timer.heapIndex = index;
  }
}
