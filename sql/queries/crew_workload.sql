-- Each simulated crew member's load, busiest first
SELECT model, case_name, member, specialty, work_hours, overtime_hours, sleep_hours, idle_hours, fatigue, event_success
FROM crew_members
ORDER BY model, case_name, work_hours DESC;
