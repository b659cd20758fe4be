// The class is in `shared`, because the window reads pipeline files and the threads' channels carry it.
export { integerOf, LongInteger } from '../../shared/json/long-integer.ts';
