// Preloaded into every thread of a release while its fixtures are made, so that it believes in another date.
const realNow = Date.now;
const shift = Number(process.env.CLOCK_SHIFT);
Date.now = () => realNow() + shift;
