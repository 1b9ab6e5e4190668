<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE opsa-mef>
<opsa-mef>
  <define-fault-tree name="Cooling">
    <define-gate name="NoCooling">
      <label>No water reaches the core</label>
      <or>
        <basic-event name="tank"/>
        <gate name="NoPumping"/>
      </or>
    </define-gate>
    <define-gate name="NoPumping">
      <atleast min="2">
        <basic-event name="pump1"/>
        <basic-event name="pump2"/>
        <basic-event name="pump3"/>
      </atleast>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="lambda" unit="hours-1"><float value="2e-4"/></define-parameter>
    <define-basic-event name="tank"><float value="0.001"/></define-basic-event>
    <define-basic-event name="pump1">
      <exponential><parameter name="lambda"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="pump2">
      <exponential><parameter name="lambda"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="pump3">
      <exponential><parameter name="lambda"/><system-mission-time/></exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
