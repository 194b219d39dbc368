# This has not been run. Make a folder C:\citrix-log that only administrators and LOCAL SERVICE can read or change. Put the
# binary there, and the credentials as customers.json. Then run this as an administrator.
#
# Alert when (Get-ScheduledTaskInfo citrix-log).LastTaskResult is 1.
Set-Content C:\citrix-log\export.cmd @'
@set CITRIX_CREDENTIALS_FILE=customers.json
.\terraform-provider-subscriptions.exe log --all-customers --since 90d --cursor-dir cursors --output citrix.jsonl 2>> errors.log
'@
$action = New-ScheduledTaskAction -Execute C:\citrix-log\export.cmd -WorkingDirectory C:\citrix-log
$trigger = New-ScheduledTaskTrigger -Once -At (Get-Date) -RepetitionInterval (New-TimeSpan -Minutes 5)
Register-ScheduledTask citrix-log -Action $action -Trigger $trigger -User 'NT AUTHORITY\LOCALSERVICE'
