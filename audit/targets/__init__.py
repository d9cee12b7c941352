"""The code under audit: functions, programs and libraries, and how each is called."""
