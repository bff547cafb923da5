<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <attributes>
    <attribute name="mission-time" value="720.0" />
    <attribute name="illustrative" value="true" />
  </attributes>
  <define-fault-tree name="no_cooling">
    <define-gate name="no_cooling">
      <label>Cooling is lost</label>
      <or>
        <gate name="no_flow" />
        <gate name="no_power" />
        <basic-event name="controller" />
      </or>
    </define-gate>
    <define-gate name="no_flow">
      <label>Too few pumps run</label>
      <atleast min="2">
        <basic-event name="pump1" />
        <basic-event name="pump2" />
        <basic-event name="pump3" />
      </atleast>
    </define-gate>
    <define-gate name="no_power">
      <label>Power is lost</label>
      <and>
        <basic-event name="grid" />
        <gate name="no_backup" />
      </and>
    </define-gate>
    <define-gate name="no_backup">
      <label>No backup power</label>
      <or>
        <basic-event name="diesel" />
        <house-event name="diesel_serviced" />
      </or>
    </define-gate>
  </define-fault-tree>
  <define-CCF-group name="pumps" model="MGL">
    <members>
      <basic-event name="pump1" />
      <basic-event name="pump2" />
      <basic-event name="pump3" />
    </members>
    <distribution>
      <GLM>
        <float value="0.0" />
        <parameter name="pump_rate" />
        <float value="0.041666666666666664" />
        <system-mission-time />
      </GLM>
    </distribution>
    <factors>
      <factor level="2">
        <float value="0.05" />
      </factor>
      <factor level="3">
        <float value="0.4" />
      </factor>
    </factors>
  </define-CCF-group>
  <model-data>
    <define-basic-event name="controller">
      <GLM>
        <float value="0.0" />
        <float value="5.703855806525211e-06" />
        <float value="0.25" />
        <system-mission-time />
      </GLM>
    </define-basic-event>
    <define-basic-event name="grid">
      <GLM>
        <float value="0.0" />
        <float value="0.0002281542322610084" />
        <float value="0.125" />
        <system-mission-time />
      </GLM>
    </define-basic-event>
    <define-basic-event name="diesel">
      <label>Diesel fails to start</label>
      <lognormal-deviate>
        <float value="0.02" />
        <float value="3.0" />
        <float value="0.95" />
      </lognormal-deviate>
    </define-basic-event>
    <define-house-event name="diesel_serviced">
      <label>Diesel is being serviced</label>
      <constant value="false" />
    </define-house-event>
    <define-parameter name="pump_rate">
      <lognormal-deviate>
        <float value="0.0001" />
        <float value="5.0" />
        <float value="0.95" />
      </lognormal-deviate>
    </define-parameter>
  </model-data>
</opsa-mef>
