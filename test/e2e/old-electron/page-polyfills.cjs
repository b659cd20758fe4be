// Gives each page the newer built-ins before its own scripts run, so that its first load is a real one.
const { app } = require('electron');
const { join } = require('node:path');

app.on('session-created', (session) => session.setPreloads([join(__dirname, 'page-core-js.js')]));
