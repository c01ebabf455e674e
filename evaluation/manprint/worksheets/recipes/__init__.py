"""`reading.files`: reading a file as its user says, and drafting what to say."""
