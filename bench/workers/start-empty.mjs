process.stdout.write('active');
