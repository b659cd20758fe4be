export const messages = {
  notConnected: 'The connection to Weir is lost. Try again once it is back.',
};
